"""Turning what the gate passes into commands for each controller."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from emg_ros.safety.motion import Aim, Setpoint, advance, approach
from emg_ros.safety.robot import AXES, Action, Controller, Robot

PERIOD = 0.02
"""Seconds between commands, and between the points of a trajectory."""
HORIZON_POINTS = 6
"""A trajectory ends after 120 ms, and a dead gate's robot stops with it."""
LEAD = 0.2
"""A setpoint stays within this many seconds of travel of the measured position."""
SLOWEST_SHARE = 0.2
"""The share of full speed at an intensity of 0."""
OUTSIDE_TOLERANCE = 0.02
"""The share of its range by which a joint may be measured beyond a limit."""


class Command(NamedTuple):
    controller: Controller
    points: list[list[float]]
    """Joint positions at each PERIOD from now; for a twist, one row of six velocities."""


class Commander:
    """Commands only the controllers that a gesture uses, and each hold exactly once."""

    def __init__(self, robot: Robot, joint_state_timeout: float) -> None:
        self._robot = robot
        self._limits = robot.joints
        self._timeout = joint_state_timeout
        self._measured: dict[str, tuple[float, float]] = {}
        self._setpoints: dict[str, Setpoint] = {}
        self._twist = dict.fromkeys(AXES, 0.0)
        self._active: list[Controller] = []
        self._gesture = ""
        self._moved_at = 0.0

    def measure(self, positions: Mapping[str, float], taken_at: float) -> None:
        for name in self._limits.keys() & positions.keys():
            self._measured[name] = (positions[name], taken_at)

    def problem(self, now: float) -> str:
        """Why the joint states allow no motion; empty if they do."""
        for name, limits in self._limits.items():
            if name not in self._measured:
                return f"no joint state: {name} has not come on {self._robot.joint_states}"
            position, taken_at = self._measured[name]
            if now - taken_at > self._timeout:
                return f"stale joint state: {name}"
            margin = OUTSIDE_TOLERANCE * (limits.max - limits.min)
            if not limits.min - margin <= position <= limits.max + margin:
                return f"joint outside its limits: {name} is at {position:.2f}"
        return ""

    def move(self, gesture: str, intensity: float, now: float) -> list[Command]:
        """Go on with a gesture. Call it only while there is no `problem`."""
        action = self._robot.gestures[gesture]
        if gesture != self._gesture:
            if holds := self.hold(now):
                return holds
            self._begin(gesture, now)
        # After a late tick the robot goes on from where it was, and does not leap to catch up.
        dt, self._moved_at = min(now - self._moved_at, 2 * PERIOD), now
        share = 1.0 if action.speed == "fixed" else SLOWEST_SHARE + (1 - SLOWEST_SHARE) * intensity
        return [
            Command(c, (self._steer if c.axes else self._plan)(c, action, share, dt))
            for c in self._active
        ]

    def hold(self, now: float) -> list[Command]:
        """Stop what is moving. Taking the position again later would let a loaded joint creep."""
        stopping, self._active, self._gesture = self._active, [], ""
        return [
            Command(c, [[0.0] * len(AXES) if c.axes else [self._stop(n, now) for n in c.joints]])
            for c in stopping
        ]

    def _begin(self, gesture: str, now: float) -> None:
        action = self._robot.gestures[gesture]
        used = {*action.move, *action.pose}
        self._active = [c for c in self._robot.controllers.values() if used & {*c.joints, *c.axes}]
        self._setpoints = {
            name: Setpoint(limits.clamp(self._measured[name][0]))
            for name, limits in self._limits.items()
        }
        self._twist = dict.fromkeys(AXES, 0.0)
        self._gesture, self._moved_at = gesture, now - PERIOD

    def _stop(self, name: str, now: float) -> float:
        position, taken_at = self._measured[name]
        if now - taken_at > self._timeout or not math.isfinite(position):
            # Holding at a stale position would pull the joint back to it.
            return self._setpoints[name].position
        return self._limits[name].clamp(position)

    def _steer(self, c: Controller, action: Action, share: float, dt: float) -> list[list[float]]:
        for axis, limits in c.axes.items():
            wanted = share * action.move.get(axis, 0.0)
            self._twist[axis] = approach(self._twist[axis], wanted, limits.acceleration * dt)
        return [[self._twist[axis] if axis in c.axes else 0.0 for axis in AXES]]

    def _plan(self, c: Controller, action: Action, share: float, dt: float) -> list[list[float]]:
        further = HORIZON_POINTS - 1 if c.output == "trajectory" else 0
        paths = []
        for name, limits in c.joints.items():
            aim = self._aim(name, action, share)
            point = self._setpoints[name] = advance(self._setpoints[name], aim, limits, dt)
            path = [point.position]
            for _ in range(further):
                point = advance(point, aim, limits, PERIOD)
                path.append(point.position)
            paths.append(path)
        return [list(row) for row in zip(*paths, strict=True)]

    def _aim(self, name: str, action: Action, share: float) -> Aim:
        limits, here = self._limits[name], self._setpoints[name].position
        if name in action.pose:
            goal, speed = action.pose[name], limits.velocity
        elif velocity := action.move.get(name):
            goal, speed = limits.max if velocity > 0 else limits.min, abs(velocity)
        else:
            return Aim(here, 0.0)
        # A blocked joint must not wind up a setpoint that it would leap to once free.
        within_reach = approach(self._measured[name][0], goal, LEAD * limits.velocity)
        onwards = (within_reach - here) * (goal - here) > 0
        return Aim(within_reach if onwards else here, share * speed)
