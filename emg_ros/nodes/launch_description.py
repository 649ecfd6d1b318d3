"""The graph as `launch_ros` actions, one process a node."""

from __future__ import annotations

import atexit
import shutil
import tempfile
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from emg_ros.nodes.demo import NOTICE, stay_on_loopback
from emg_ros.nodes.launch_plan import ARGUMENTS, flag, graph_for
from emg_ros.nodes.main import NODE_COMMAND, SETUP_FAILED
from emg_ros.support.resources import CONFIG


def describe(launch: str) -> Any:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS[launch].items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=_start, args=[launch])])


def _start(context: Any, launch: str) -> list[Any]:
    values = context.launch_configurations
    scratch = tempfile.mkdtemp(prefix="emg_ros-launch-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    graph = graph_for(launch, values, Path(scratch))
    actions = []
    if launch == "demo":
        stay_on_loopback()
        actions.append(LogInfo(msg=NOTICE))
    namespace = graph.namespace or None
    # No respawn: after a crash, a person decides when the robot may move again.
    actions += [
        Node(
            executable=NODE_COMMAND[0],
            arguments=[*NODE_COMMAND[1:], spec.name],
            name=spec.name,
            exec_name=spec.name,
            namespace=namespace,
            parameters=[spec.parameters] if spec.parameters else None,
            output="screen",
            on_exit=_end_if_setup_failed,
        )
        for spec in graph.nodes()
    ]
    if flag(values, "rviz"):
        view = ["-d", str(CONFIG / "hand.rviz")]
        actions.append(
            Node(package="rviz2", executable="rviz2", namespace=namespace, arguments=view)
        )
    return actions


def _end_if_setup_failed(event: Any, _: Any) -> Any:
    return Shutdown(reason="a node could not start") if event.returncode == SETUP_FAILED else None
