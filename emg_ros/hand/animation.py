"""Moving the hand by what the gate passes."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from emg_ros.hand.kinematics import LOWER, UPPER
from emg_ros.hand.poses import Poses
from emg_ros.support.options import unknown_name

MODES = ("pose", "advance")
GLIDE_SPEED = math.radians(180)
ADVANCE_STEP_SECONDS = 0.0625


class Hand:
    """`pose` glides to the gesture's pose. `advance` is Algorithm 3 of Amezquita-Garcia et al.

    That algorithm adds the gesture's vector for each decision, every 62.5 ms. Here the vector is
    scaled to the time that has passed, and the sums are kept within the joints' ranges.
    """

    def __init__(self, poses: Poses, mode: str = "pose") -> None:
        if mode not in MODES:
            raise unknown_name("mode", mode, MODES)
        self.angles = np.zeros(len(LOWER))
        """(coordinates,) radians. It is replaced when it changes, and never written to."""
        self._poses, self._mode = poses, mode
        self._steps: defaultdict[str, float] = defaultdict(float)

    def move(self, gesture: str, seconds: float) -> None:
        """Follow a gesture for a while. With none, or one that has no pose, the hand freezes."""
        if (pose := self._poses.angles(gesture)) is None:
            return
        if self._mode == "pose":
            # All joints arrive together, as in a real grasp.
            remaining = pose - self.angles
            furthest = float(np.abs(remaining).max())
            if furthest < 1e-9:
                return
            change = remaining * min(1.0, GLIDE_SPEED * seconds / furthest)
        else:
            name, steps = self._poses.name_of(gesture), seconds / ADVANCE_STEP_SECONDS
            change = steps * self._poses.advancement(name, self._steps[name] + 1e-9)
            self._steps[name] += steps
        self.angles = np.clip(self.angles + change, LOWER, UPPER)
