"""Running nodes in this process, until Ctrl-C."""

from __future__ import annotations

import contextlib
import gc
import importlib
import math
import time
from collections.abc import Iterator, Sequence
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from emg_ros.nodes.base import EmgNode
from emg_ros.nodes.graph import NodeSpec
from emg_ros.nodes.interruption import interruption


def make_executor() -> Any:
    """The events executor where rclpy has it, since it takes a third off each hop."""
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        return SingleThreadedExecutor()
    return EventsExecutor()


@contextlib.contextmanager
def ros_context(ros_arguments: Sequence[str] = ()) -> Iterator[None]:
    # rclpy's own handler would shut ROS down before the gate could send its last hold.
    rclpy.init(args=["emg_ros", *ros_arguments], signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield
    finally:
        rclpy.try_shutdown()


def make_node(spec: NodeSpec) -> EmgNode[Any]:
    module = importlib.import_module(f"emg_ros.nodes.{spec.name}")
    return getattr(module, f"{spec.name.title()}Node")(spec.parameters)


def spin(specs: Sequence[NodeSpec], ros_arguments: Sequence[str], seconds: float | None) -> None:
    with interruption() as interrupted, ros_context(ros_arguments), contextlib.ExitStack() as stack:
        executor = make_executor()
        nodes = []
        # Nodes close in the reverse order, so the first, the gate, holds before the rest go.
        for spec in reversed(specs):
            node = make_node(spec)
            stack.callback(node.destroy_node)
            nodes.append(node)
        stack.callback(executor.shutdown)
        for node in nodes:
            stack.callback(node.close)
            executor.add_node(node)
        # A full collection over everything imported would pause the graph for tens of ms.
        gc.freeze()
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        while nodes and not interrupted() and time.monotonic() < deadline:
            executor.spin_once(timeout_sec=0.1)
            for node in nodes:
                if node.failure:
                    raise node.failure
                if node.finished:
                    executor.remove_node(node)
                    nodes.remove(node)
                    break
