"""What the launch files declare and decide. It needs no `launch_ros`, so it is tested anywhere."""

from __future__ import annotations

import dataclasses
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from emg_ros.nodes.demo import demo_graph
from emg_ros.nodes.graph import Graph
from emg_ros.support.options import convert


class Argument(NamedTuple):
    default: str | None
    """None for one that must be given."""
    description: str


_DISPLAY = {
    "namespace": Argument("", "The ROS namespace, such as left_arm."),
    "rviz": Argument("false", "Show the hand in RViz."),
    "console": Argument("false", "Serve the browser console."),
}
_DECODING = {
    "rate": Argument("", "The sampling rate in Hz, if the source does not say it."),
    "options": Argument("", "The device's options, as KEY=VALUE separated by spaces."),
    "robot": Argument("", "A shipped robot's name or a robot file; empty commands nothing."),
    "caution": Argument("", "From 0, the most responsive, to 1, the most cautious."),
    "wake_gesture": Argument("", "A gesture that wakes the gate and puts it to sleep."),
    "enable": Argument("false", "Enable the gate at start."),
    "params_file": Argument("", "Node parameters, as in config/nodes.yaml."),
    "use_sim_time": Argument("false", "Follow /clock."),
    "monitor": Argument("false", "Print the gate's changes."),
}
ARGUMENTS = {
    "demo": _DISPLAY,
    "live": {
        "model": Argument(None, "The .emg file."),
        "device": Argument(None, "The device, or `external` when another node publishes emg/raw."),
        "source": Argument("", "The device's address, port or topic."),
        **_DECODING,
        **_DISPLAY,
    },
    "replay": {
        "model": Argument(None, "The .emg file."),
        "recording": Argument(None, "The recording or bag to play."),
        "speed": Argument("1.0", "Times real time."),
        "loop": Argument("false", "Start again at the end."),
        **_DECODING,
        **_DISPLAY,
    },
}


def flag(values: Mapping[str, str], name: str) -> bool:
    return convert(values[name], bool, name)


def graph_for(launch: str, values: Mapping[str, str], scratch: Path) -> Graph:
    """The graph that a launch file starts. The demo trains its model into `scratch`."""
    namespace, console = values["namespace"], flag(values, "console")
    if launch == "demo":
        return dataclasses.replace(demo_graph(scratch), namespace=namespace, console=console)
    options = shlex.split(values["options"])
    if launch == "replay":
        device, source = "replay", values["recording"]
        options += [f"speed={values['speed']}", f"loop={values['loop']}"]
    else:
        device, source = values["device"], values["source"]
    return Graph(
        device=device,
        model=values["model"],
        source=source,
        rate=convert(values["rate"] or None, float | None, "rate"),
        options=tuple(options),
        robot=values["robot"],
        caution=convert(values["caution"] or None, float | None, "caution"),
        wake_gesture=values["wake_gesture"],
        enable=flag(values, "enable"),
        namespace=namespace,
        params_file=values["params_file"],
        use_sim_time=flag(values, "use_sim_time"),
        monitor=flag(values, "monitor"),
        console=console,
    )
