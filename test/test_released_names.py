"""Every public name of a release keeps its import path, and every function its arguments.

A line of names.txt holds a module, and then its names as `name` or `name(argument,...)`.
"""

import importlib
import inspect
from pathlib import Path

import pytest

LINES = (Path(__file__).parent / "stored" / "v1" / "names.txt").read_text().splitlines()
RELEASED = {module: names for module, *names in map(str.split, LINES)}
OPTIONAL = {"rclpy", "launch", "torch", "onnx", "opensim", "brainflow", "dask", "dbus_fast"}


def has(owner, name):
    fields = (getattr(base, "__annotations__", {}) for base in getattr(owner, "__mro__", ()))
    return hasattr(owner, name) or any(name in own for own in fields)


def takes(function, released):
    """Whether a call with the released arguments, by place or by name, still works."""
    now = [
        p
        for p in inspect.signature(function).parameters.values()
        if p.name not in ("self", "cls") and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    ]
    by_place = [p.name for p in now if p.kind is not p.KEYWORD_ONLY]
    kept = [name for name in released if name in by_place]
    added = [p for p in now if p.name not in released]
    return (
        set(released) <= {p.name for p in now}
        and by_place[: len(kept)] == kept
        and all(p.default is not p.empty for p in added)
    )


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_module_keeps_its_names_and_arguments(path):
    try:
        module = importlib.import_module(path)
    except ImportError as error:
        if error.name not in OPTIONAL and not error.name.endswith(("msg", "_msgs", "_interfaces")):
            raise
        pytest.skip(f"it needs {error.name}")
    broken = []
    for entry in RELEASED[path]:
        dotted, callable_, arguments = entry.removesuffix(")").partition("(")
        outer, _, name = dotted.rpartition(".")
        owner = getattr(module, outer, None) if outer else module
        released = arguments.split(",") if arguments else []
        if not has(owner, name) or (callable_ and not takes(getattr(owner, name), released)):
            broken.append(entry)
    assert not broken
