"""The one description of the hand, in metres.

The fingers point along +z, the palm faces +x and the thumb lies towards +y. At zero angles all
frames are parallel. The coordinates' names and ranges are those of Amezquita-Garcia et al. (2022)
and of OpenSim's wrist model; the geometry is our own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

Vector = tuple[float, float, float]
ORIGIN: Vector = (0.0, 0.0, 0.0)
BASE = "hand_base"


@dataclass(frozen=True)
class Shape:
    """A cylinder from `start` to `end`, or a sphere where the two are the same."""

    start: Vector
    end: Vector
    radius: float

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)


@dataclass(frozen=True)
class Segment:
    """A rigid body, and the hinge by which it hangs from its parent."""

    name: str
    parent: str
    coordinate: str
    degrees: tuple[float, float]
    axis: Vector
    origin: Vector = ORIGIN
    shapes: tuple[Shape, ...] = ()

    @property
    def limits(self) -> tuple[float, float]:
        return math.radians(self.degrees[0]), math.radians(self.degrees[1])


def _scaled(vector: Vector, length: float = 1.0) -> Vector:
    x, y, z = (length * value / math.hypot(*vector) for value in vector)
    return x, y, z


def _capsule(start: Vector, end: Vector, radius: float) -> tuple[Shape, ...]:
    return Shape(start, start, radius), Shape(start, end, radius), Shape(end, end, radius)


_CURL: Vector = (0.0, 1.0, 0.0)
_SPREAD: Vector = (-1.0, 0.0, 0.0)

# Each finger's coordinates, its knuckle, the lengths of its three bones, and its radius.
_FINGERS = {
    "index": ("MCP2_lateral MCP2_flex PIP_flex DIP_flex", (0, 0.030, 0.088), (42, 26, 18), 9.5),
    "middle": (
        "MCP2M_lateral MCP2M_flex MPIP_flex MDIP_flex",
        (0, 0.009, 0.092),
        (46, 29, 19),
        9.7,
    ),
    "ring": ("RCP2M_lateral RCP2M_flex RPIP_flex RDIP_flex", (0, -0.012, 0.087), (43, 27, 19), 9.2),
    "little": (
        "LCP2M_lateral LCP2M_flex LPIP_flex LDIP_flex",
        (0, -0.031, 0.079),
        (34, 21, 17),
        8.3,
    ),
}
# The thumb's directions were fitted so that its tip meets each finger's in the paper's pinches.
_THUMB_BASE: Vector = (0.008, 0.021, 0.02)
_THUMB_ALONG: Vector = (0.17, 0.75, 0.64)
_THUMB_AXES: tuple[Vector, ...] = (
    (0.94, -0.28, -0.22),
    (0.08, -0.06, -1.0),
    (-0.26, 0.72, -0.64),
    (0.52, 0.5, -0.69),
)
_THUMB_BONES = (44, 33, 25)


def _finger(name: str) -> list[Segment]:
    coordinates, knuckle, lengths, radius = _FINGERS[name]
    lateral, *flexions = coordinates.split()
    segments = [Segment(f"{name}_knuckle", "palm", lateral, (-20, 20), _SPREAD, knuckle)]
    origin = ORIGIN
    for i, bone in enumerate(("proximal", "middle", "distal")):
        end = (0.0, 0.0, lengths[i] / 1000)
        shapes = _capsule(ORIGIN, end, radius * 0.92**i / 1000)[1:]
        degrees = (-5 if i else -10, 90)
        parent = segments[-1].name
        segments.append(
            Segment(f"{name}_{bone}", parent, flexions[i], degrees, _CURL, origin, shapes)
        )
        origin = end
    return segments


def _thumb() -> list[Segment]:
    abduct, oppose, sideways, curl = (_scaled(axis) for axis in _THUMB_AXES)
    ends = [_scaled(_THUMB_ALONG, length / 1000) for length in _THUMB_BONES]
    first, second, third = (
        _capsule(ORIGIN, end, radius)
        for end, radius in zip(ends, (0.0135, 0.011, 0.01), strict=True)
    )
    return [
        Segment("thumb_saddle", "palm", "thumb_abd", (-45, 15), abduct, _THUMB_BASE),
        Segment("thumb_metacarpal", "thumb_saddle", "thumb_flex", (-45, 90), oppose, ORIGIN, first),
        Segment("thumb_knuckle", "thumb_metacarpal", "TCP2M_lateral", (-20, 20), sideways, ends[0]),
        Segment("thumb_proximal", "thumb_knuckle", "TCP2M_flex", (0, 80), curl, ORIGIN, second[1:]),
        Segment(
            "thumb_distal", "thumb_proximal", "TCP2M2_flex", (-5, 90), curl, ends[1], third[1:]
        ),
    ]


def _wrist() -> list[Segment]:
    forearm = [s for y in (-0.004, 0.004) for s in _capsule((0, 1.5 * y, 0), (0, y, 0.055), 0.021)]
    knuckles = [knuckle for _, knuckle, _, _ in _FINGERS.values()]
    # A bone to each knuckle, and a shorter one between each two, make a closed palm.
    between = [(0, (a[1] + b[1]) / 2, min(a[2], b[2]) - 0.003) for a, b in pairwise(knuckles)]
    palm = [
        shape
        for x, y, z in (*knuckles, *between)
        for shape in _capsule((0, 0.7 * y, 0.012), (x, y, z), 0.0125)
    ]
    wrist: Vector = (0.0, 0.0, 0.065)
    return [
        Segment("forearm", BASE, "pro_sup", (-90, 90), (0, 0, -1), ORIGIN, tuple(forearm)),
        Segment("carpus", "forearm", "deviation", (-25, 35), (1, 0, 0), wrist),
        Segment("palm", "carpus", "flexion", (-70, 70), _CURL, ORIGIN, tuple(palm)),
    ]


_PARTS = {"wrist": _wrist(), **{name: _finger(name) for name in _FINGERS}, "thumb": _thumb()}

SEGMENTS = tuple(segment for part in _PARTS.values() for segment in part)
"""Parents come before their children. Arrays of angles follow this order."""
COORDINATES = tuple(segment.coordinate for segment in SEGMENTS)
GROUPS = {name: tuple(segment.coordinate for segment in part) for name, part in _PARTS.items()}
FINGERTIPS = {
    f"{name}_tip": (part[-1].name, part[-1].shapes[-1].end)
    for name, part in _PARTS.items()
    if name != "wrist"
}
"""Each tip's segment, and its place in that segment's frame."""
