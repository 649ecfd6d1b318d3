"""Running each node as a child process."""

from __future__ import annotations

import ctypes
import json
import math
import signal
import subprocess
import sys
import time
from collections.abc import Sequence

from emg_ros.nodes.graph import NodeSpec
from emg_ros.nodes.interruption import interruption
from emg_ros.nodes.main import NODE_COMMAND, SETUP_FAILED

_PR_SET_PDEATHSIG = 1
_PATIENCE = 5.0


def command_line(spec: NodeSpec, ros_arguments: Sequence[str] = ()) -> list[str]:
    words = [*NODE_COMMAND, spec.name, "--ros-args"]
    for name, value in spec.parameters.items():
        words += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    return [*words, *ros_arguments]


def supervise(
    specs: Sequence[NodeSpec], ros_arguments: Sequence[str], seconds: float | None
) -> int:
    """Return the exit status. A node that dies is not restarted: the rest go on, and hold."""
    children: dict[str, subprocess.Popen[bytes]] = {}
    deadline = math.inf if seconds is None else time.monotonic() + seconds
    status = 0
    with interruption() as interrupted:
        try:
            for spec in specs:
                command = command_line(spec, ros_arguments)
                children[spec.name] = subprocess.Popen(command, preexec_fn=_end_with_parent)
            while children and not interrupted() and time.monotonic() < deadline:
                for name in [name for name, child in children.items() if child.poll() is not None]:
                    code = children.pop(name).returncode
                    if code == SETUP_FAILED:
                        return 1  # The child has said why.
                    if code and not interrupted():
                        status = 1
                        print(f"emg-ros: the {name} node died with status {code}", file=sys.stderr)
                time.sleep(0.05)
        finally:
            _stop(list(children.values()))
    return status


def _end_with_parent() -> None:
    """Leave no orphan that goes on driving the robot after its parent was killed."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + _PATIENCE
    for child in children:
        try:
            child.wait(max(0.0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
