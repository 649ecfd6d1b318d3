"""What the URDF and the OpenSim writer share."""

from __future__ import annotations

from collections.abc import Iterable
from xml.etree import ElementTree

SKIN = (0.91, 0.73, 0.62)


def numbers(values: Iterable[float]) -> str:
    return " ".join(f"{round(float(value), 9) + 0.0:.9g}" for value in values)


def document(root: ElementTree.Element) -> str:
    ElementTree.indent(root)
    return f'<?xml version="1.0"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
