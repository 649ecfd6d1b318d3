"""From a timeline of gestures to the files that OpenSim opens."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emg_ros.hand.animation import Hand
from emg_ros.hand.motion_file import MotionWriter
from emg_ros.hand.osim import hand_osim
from emg_ros.hand.poses import Poses
from emg_ros.hand.timeline import Timeline
from emg_ros.hand.urdf import hand_urdf
from emg_ros.support.arrays import Array
from emg_ros.support.atomic import replacing
from emg_ros.support.errors import EmgWarning

# With nothing more for this long, the gate had stopped the robot.
LONGEST_STEP = 0.5


class Motion(NamedTuple):
    times: Array
    angles: Array
    """(times, coordinates) radians."""


def perform(timeline: Timeline, times: Array, poses: Poses, mode: str) -> Motion:
    """The hand's angles at `times`, as it follows the timeline."""
    if unknown := sorted({name for _, name in timeline if name and not poses.name_of(name)}):
        warnings.warn(
            f"there is no pose for {', '.join(unknown)}, so the hand stays still; "
            "add one with --poses",
            EmgWarning,
            stacklevel=1,
        )
    hand = Hand(poses, mode)
    gestures = ["", *(gesture for _, gesture in timeline)]
    standing = np.searchsorted([time for time, _ in timeline], times[:-1], side="right")
    angles = [hand.angles]
    for index, seconds in zip(standing, np.diff(times), strict=True):
        hand.move(gestures[index], min(seconds, LONGEST_STEP))
        angles.append(hand.angles)
    return Motion(times, np.array(angles))


def write_models(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (("hand.osim", hand_osim()), ("hand.urdf", hand_urdf())):
        with replacing(folder / name) as scratch:
            scratch.write_text(text, encoding="utf-8")


def write_motion(motion: Motion, path: Path) -> None:
    with replacing(path) as scratch:
        writer = MotionWriter(scratch, overwrite=True)
        for time, angles in zip(motion.times.tolist(), motion.angles, strict=True):
            writer.write(time, angles)
        writer.close()
