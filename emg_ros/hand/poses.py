"""The hand's pose for each gesture name, from the shipped file and the user's own."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from emg_ros.hand.skeleton import GROUPS, SEGMENTS
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros.support.options import build
from emg_ros.support.resources import CONFIG
from emg_ros.support.yaml_file import read_yaml

STEPS_TO_A_POSE = 80
_Finger = tuple[float, float, float, float]


@dataclass(frozen=True)
class Angles:
    """Degrees, by group."""

    wrist: tuple[float, float, float] = (0, 0, 0)
    index: _Finger = (0, 0, 0, 0)
    middle: _Finger = (0, 0, 0, 0)
    ring: _Finger = (0, 0, 0, 0)
    little: _Finger = (0, 0, 0, 0)
    thumb: tuple[float, float, float, float, float] = (0, 0, 0, 0, 0)

    def degrees(self) -> list[float]:
        """In the order of the skeleton's coordinates."""
        return [angle for group in GROUPS for angle in getattr(self, group)]


@dataclass(frozen=True)
class Pose(Angles):
    also: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for segment, angle in zip(SEGMENTS, self.degrees(), strict=True):
            low, high = segment.degrees
            if not low <= angle <= high:
                raise EmgError(f"{segment.coordinate} is {angle:g}°, outside {low:g}° to {high:g}°")


@dataclass(frozen=True)
class Advancement(Angles):
    after: int = 0
    then: Angles | None = None


@dataclass(frozen=True)
class PoseFile:
    poses: dict[str, Pose] = field(default_factory=dict)
    advancements: dict[str, Advancement] = field(default_factory=dict)


class Poses:
    """Looks up gestures by any of their names. A user's file wins over the shipped one."""

    def __init__(self, extension: str | Path = "") -> None:
        self._names: dict[str, str] = {}
        self._poses: dict[str, Array] = {}
        self._advancements: dict[str, Advancement] = {}
        for path in filter(None, (CONFIG / "hand" / "poses.yaml", extension)):
            content = build(PoseFile, read_yaml(Path(path)), str(path))
            for name, pose in content.poses.items():
                self._names |= {_plain(alias): name for alias in (name, *pose.also)}
                self._poses[name] = np.radians(pose.degrees())
                self._advancements.pop(name, None)
            for name, advancement in content.advancements.items():
                if not (known := self.name_of(name)):
                    raise EmgError(f"{path}: the advancement '{name}' has no pose of that name")
                self._advancements[known] = advancement

    def name_of(self, gesture: str) -> str:
        """The pose's own name; empty for a gesture that has none."""
        return self._names.get(_plain(gesture), "")

    def angles(self, gesture: str) -> Array | None:
        """(coordinates,) radians."""
        return self._poses.get(self.name_of(gesture))

    def advancement(self, name: str, steps_so_far: float) -> Array:
        """(coordinates,) radians for one step of the pose `name`."""
        if (entry := self._advancements.get(name)) is None:
            return self._poses[name] / STEPS_TO_A_POSE
        step = entry.then if entry.then and steps_so_far >= entry.after else entry
        return np.radians(step.degrees())


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).lower()
