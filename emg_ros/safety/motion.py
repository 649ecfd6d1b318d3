"""Moving one joint within its position, velocity and acceleration limits."""

from __future__ import annotations

import math
from typing import NamedTuple

from emg_ros.safety.robot import JointLimits

PERIOD = 0.02
"""Seconds between commands, and between the points of a trajectory."""


class Setpoint(NamedTuple):
    position: float
    velocity: float = 0.0


class Aim(NamedTuple):
    """Head for `goal`, no faster than `speed`."""

    goal: float
    speed: float


class Path(NamedTuple):
    """A command as the controller plays it: a point at `start`, and one at each PERIOD after."""

    start: float
    points: list[Setpoint]

    def at(self, time: float) -> Setpoint:
        index, share = divmod(max(0.0, time - self.start) / PERIOD, 1)
        if index >= len(self.points) - 1:
            return Setpoint(self.points[-1].position)
        before, after = self.points[int(index) : int(index) + 2]
        return Setpoint(*(a + share * (b - a) for a, b in zip(before, after, strict=True)))


def approach(value: float, target: float, largest_change: float) -> float:
    return min(value + largest_change, max(value - largest_change, target))


def stoppable_speed(distance: float, acceleration: float, dt: float) -> float:
    """The largest v with v·dt + v²/2a ≤ distance: after one step, it can still brake in time."""
    braking = acceleration * dt
    return math.sqrt(braking**2 + 2 * acceleration * max(distance, 0.0)) - braking


def advance(now: Setpoint, aim: Aim, limits: JointLimits, dt: float) -> Setpoint:
    """The setpoint `dt` seconds on.

    Braking for any goal inside the limits always stays possible, so the final clamp only ever
    removes rounding. A setpoint that starts outside them goes no further out.
    """
    limits = limits.including(now.position)
    distance = limits.clamp(aim.goal) - now.position
    speed = min(aim.speed, limits.velocity, stoppable_speed(abs(distance), limits.acceleration, dt))
    velocity = approach(now.velocity, math.copysign(speed, distance), limits.acceleration * dt)
    return Setpoint(limits.clamp(now.position + velocity * dt), velocity)
