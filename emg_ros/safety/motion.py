"""Moving one joint within its position, velocity and acceleration limits."""

from __future__ import annotations

import math
from typing import NamedTuple

from emg_ros.safety.robot import JointLimits


class Setpoint(NamedTuple):
    position: float
    velocity: float = 0.0


class Aim(NamedTuple):
    """Head for `goal`, no faster than `speed`."""

    goal: float
    speed: float


def approach(value: float, target: float, largest_change: float) -> float:
    return min(value + largest_change, max(value - largest_change, target))


def stoppable_speed(distance: float, acceleration: float, dt: float) -> float:
    """The largest v with v·dt + v²/2a ≤ distance: after one step, it can still brake in time."""
    braking = acceleration * dt
    return math.sqrt(braking**2 + 2 * acceleration * max(distance, 0.0)) - braking


def advance(now: Setpoint, aim: Aim, limits: JointLimits, dt: float) -> Setpoint:
    """The setpoint `dt` seconds on.

    Braking for any goal inside the limits always stays possible, so the final clamp only ever
    removes rounding.
    """
    distance = limits.clamp(aim.goal) - now.position
    speed = min(aim.speed, limits.velocity, stoppable_speed(abs(distance), limits.acceleration, dt))
    velocity = approach(now.velocity, math.copysign(speed, distance), limits.acceleration * dt)
    return Setpoint(limits.clamp(now.position + velocity * dt), velocity)
