"""Turning what the gate passes into commands for each controller."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from emg_ros.safety.motion import Aim, Setpoint, advance, approach
from emg_ros.safety.robot import AXES, Action, Controller, JointLimits, Robot

PERIOD = 0.02
"""Seconds between commands, and between the points of a trajectory."""
HORIZON_POINTS = 6
"""A trajectory ends after 120 ms, and a dead gate's robot stops with it."""
LEAD = 0.2
"""A setpoint stays within this many seconds of travel of the measured position."""
SLOWEST_SHARE = 0.2
"""The share of full speed at an intensity of 0."""
TOLERANCE = 0.02
"""The share of its range by which a joint may sag, or be measured beyond a limit."""
JUMP_TIMES_VELOCITY = 3.0
"""A reading that changes faster than this many times the velocity limit is a glitch."""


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
        self._paths: dict[str, list[float]] = {}
        self._jumped: set[str] = set()
        self._named: set[str] = set()
        self._twist = dict.fromkeys(AXES, 0.0)
        self._active: list[Controller] = []
        self._gesture = ""
        self._moved_at = 0.0

    def measure(self, positions: Mapping[str, float], taken_at: float, now: float) -> None:
        # A stamp from the future must not turn fresh by waiting.
        taken_at = math.inf if taken_at > now else taken_at
        for name in self._limits.keys() & positions.keys():
            if self._active:
                (before, then), limits = self._measured[name], self._limits[name]
                travel = JUMP_TIMES_VELOCITY * limits.velocity * max(taken_at - then, PERIOD)
                if abs(positions[name] - before) > travel + _tolerance(limits):
                    self._jumped.add(name)
            self._measured[name] = (positions[name], taken_at)

    def problem(self, now: float) -> str:
        """Why the joint states allow no motion; empty if they do."""
        return next(filter(None, (self._distrust(name, now) for name in self._limits)), "")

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
        holds = [
            Command(c, [[0.0] * len(AXES) if c.axes else [self._stop(n, now) for n in c.joints]])
            for c in self._active
        ]
        self._active, self._gesture, self._jumped = [], "", set()
        return holds

    def _distrust(self, name: str, now: float) -> str:
        if name not in self._measured:
            return f"no joint state: {name} has not come on {self._robot.joint_states}"
        (position, taken_at), limits = self._measured[name], self._limits[name]
        if now - taken_at > self._timeout:
            return f"stale joint state: {name}"
        if taken_at > now:
            return f"future-stamped joint state: {name}"
        if not abs(position - limits.clamp(position)) <= _tolerance(limits):
            return f"joint outside its limits: {name} is at {position:.2f}"
        return f"joint state jumped: {name}" if name in self._jumped else ""

    def _begin(self, gesture: str, now: float) -> None:
        action = self._robot.gestures[gesture]
        used = self._named = {*action.move, *action.pose}
        self._active = [c for c in self._robot.controllers.values() if used & {*c.joints, *c.axes}]
        for name in (name for controller in self._active for name in controller.joints):
            if not self._only_sags(name):
                self._setpoints[name] = Setpoint(self._limits[name].clamp(self._measured[name][0]))
        self._twist = dict.fromkeys(AXES, 0.0)
        self._gesture, self._moved_at = gesture, now - PERIOD

    def _only_sags(self, name: str) -> bool:
        """Whether the joint is about where it was last told to be, and the gesture leaves it be.

        It then keeps its setpoint, or it would sink by its sag with every gesture of the others.
        """
        if name not in self._setpoints or name in self._named:
            return False
        error = abs(self._measured[name][0] - self._setpoints[name].position)
        return error <= min(_tolerance(self._limits[name]), LEAD * self._limits[name].velocity)

    def _stop(self, name: str, now: float) -> float:
        # The robot has gone on along the last trajectory, to its end if the gate was stalled.
        path, limits = self._paths.pop(name, [self._setpoints[name].position]), self._limits[name]
        position = path[min(int((now - self._moved_at) / PERIOD), len(path) - 1)]
        # Holding at a stale or false reading would throw the joint to it.
        if not self._distrust(name, now) and not self._only_sags(name):
            measured = limits.clamp(self._measured[name][0])
            position = approach(position, measured, LEAD * limits.velocity)
        self._setpoints[name] = Setpoint(position)
        return position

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
            self._paths[name] = path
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


def _tolerance(limits: JointLimits) -> float:
    return TOLERANCE * (limits.max - limits.min)
