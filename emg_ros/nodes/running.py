"""Starting a graph without `ros2 launch`."""

from __future__ import annotations

import re

from emg_ros.nodes.children import started, supervise
from emg_ros.nodes.graph import Graph
from emg_ros.nodes.main import require_ros
from emg_ros.support.errors import EmgError


def namespace_arguments(namespace: str) -> list[str]:
    if not (name := namespace.strip("/")):
        return []
    if not re.fullmatch(r"[A-Za-z_]\w*(/[A-Za-z_]\w*)*", name, re.ASCII):
        raise EmgError(f"'{namespace}' is no valid namespace: use letters, digits, _ and /")
    return ["--ros-args", "-r", f"__ns:=/{name}"]


def run_graph(graph: Graph, processes: bool = False, seconds: float | None = None) -> int:
    """Run until Ctrl-C or for `seconds`, and return the exit status."""
    specs, arguments = graph.nodes(), namespace_arguments(graph.namespace)
    require_ros()
    if processes:
        return supervise(specs, arguments, seconds)
    from emg_ros.nodes.spinning import spin

    # The console always has a process to itself, so that no browser can delay the gate.
    apart = [spec for spec in specs if spec.name == "console"]
    with started(apart, arguments):
        spin([spec for spec in specs if spec not in apart], arguments, seconds)
    return 0
