"""How a real joint follows its commands: late, short by its load, or not at all.

Distances are given in seconds of travel at the joint's velocity limit, so they suit any unit.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from emg_ros.safety.robot import JointLimits

STALL = 0.08
"""A joint has stalled when its command has gone this far without it."""
PROGRESS = 0.2
"""The share of its command's travel that a joint must make to count as following."""
PATIENCE = 0.2
"""Seconds that a stalled joint is given to start: it may have friction, play or a slow bus."""
SETTLING_WINDOW = 0.1
"""Seconds over which a held joint's travel is taken, to see it come to rest."""
LARGEST_SAG = 0.1
"""The share of its range beyond which a joint's distance from its command is not put to load."""


class Reading(NamedTuple):
    time: float
    position: float
    told: float
    """What it had been commanded at that time."""


class Progress:
    """Watches one stroke of one joint for a stall. `heading` is 1 or -1, or 0 for no motion."""

    def __init__(self, limits: JointLimits, heading: int, start: Reading) -> None:
        self.heading = heading
        self._limits = limits
        self._stall = STALL * limits.velocity
        self._origin = start.position
        self._mark = self._latest = start  # The mark is where it was last seen to follow.
        self._stride, self._pace = 0.0, PATIENCE
        self._stuck_since = math.inf

    @property
    def speed(self) -> float:
        """Its measured speed along the heading."""
        seconds = max(self._pace, self._latest.time - self._mark.time)
        return min(self._stride / seconds, self._limits.velocity)

    @property
    def stalled(self) -> bool:
        return self._since_mark(self._latest)[0] > self._stall

    @property
    def blocked(self) -> bool:
        under_way = self.heading * (self._latest.position - self._origin) > self._stall
        # One more of its own strides is awaited, since some hardware repeats its readings.
        patience = min(self._pace, PATIENCE) if under_way and self.stalled else PATIENCE
        return self._latest.time - self._stuck_since >= patience

    def shortfall(self, reading: Reading) -> float:
        """The commanded travel, with its sign, that the joint has not answered."""
        asked, went = self._since_mark(reading)
        return self.heading * max(0.0, asked - max(0.0, went))

    def observe(self, reading: Reading, waited_for: bool) -> None:
        """`waited_for` says that the command has stopped because the joint is too far behind."""
        self._latest = reading
        asked, went = self._since_mark(reading)
        if went >= PROGRESS * max(asked, self._stall):
            self._stride, self._pace = went, max(reading.time - self._mark.time, 1e-3)
            self._mark, self._stuck_since = reading, math.inf
            return
        if went < 0:  # It may sink under its load first, or still run on from the last stroke.
            self._mark = self._mark._replace(position=reading.position)
        if self.stalled or waited_for:
            self._stuck_since = min(self._stuck_since, reading.time)

    def _since_mark(self, reading: Reading) -> tuple[float, float]:
        mark, heading = self._mark, self.heading
        return heading * (reading.told - mark.told), heading * (reading.position - mark.position)


class Load:
    """Learns how far from its command a joint comes to rest.

    That shows just after a hold. Whatever moves the joint later is something else's doing.
    """

    def __init__(self, limits: JointLimits) -> None:
        self.sag = 0.0
        self.known = False
        self.shortfall = 0.0
        """By how much more than its sag it stayed behind, as with friction or an obstacle."""
        self.settling = False
        self._largest = LARGEST_SAG * (limits.max - limits.min)
        self._nearly_still = PROGRESS * STALL * limits.velocity
        self._lowest = self._highest = self._travel = 0.0
        self._held = self._window = Reading(0.0, 0.0, 0.0)

    def expect(self, held: Reading, lowest: float, highest: float) -> None:
        """After a hold, the joint should come to rest between these two positions."""
        self._held = self._window = held
        self._lowest, self._highest = lowest, highest
        self.settling, self._travel, self.shortfall = True, math.inf, 0.0

    def observe(self, reading: Reading, shortfall: float) -> None:
        self.settling &= self._lowest <= reading.position <= self._highest
        if not self.settling or reading.time - self._window.time < SETTLING_WINDOW:
            return
        travel = abs(reading.position - self._window.position)
        # Left alone, a held joint only gets slower. In the first window it may still turn round.
        self.settling = travel < self._travel
        self._travel = math.inf if self._window is self._held else travel
        self._window = reading
        sag = reading.told - reading.position - shortfall
        if self.settling and travel <= self._nearly_still and abs(sag) <= self._largest:
            self.sag, self.shortfall, self.known = sag, shortfall, True
