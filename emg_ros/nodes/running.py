"""Starting a graph without `ros2 launch`."""

from __future__ import annotations

import re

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
        from emg_ros.nodes.children import supervise

        return supervise(specs, arguments, seconds)
    from emg_ros.nodes.spinning import spin

    spin(specs, arguments, seconds)
    return 0
