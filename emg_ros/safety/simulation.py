"""A robot to rehearse on: the controllers of `ros2_controllers`, and joints that lag and sag.

It is given the time, and needs no ROS.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from emg_ros.safety.robot import AXES, Controller
from emg_ros.support.errors import EmgError

CYCLE = 0.01
"""Seconds between the controllers' updates."""
SERVO_TIMEOUT = 0.1
"""The default `incoming_command_timeout` of `moveit_servo`."""


class SimulatedJoints:
    """A trajectory controller or a forward position controller, with its joints.

    They follow their commands with the time constant `lag`, and rest below them by `sag` seconds
    of travel at their velocity limits. A command that the real controller refuses raises
    `EmgError`, and the one before goes on.
    """

    def __init__(self, controller: Controller, lag: float, sag: float) -> None:
        limits = controller.joints.values()
        self.names = list(controller.joints)
        self.position = np.array([joint.clamp(0.0) for joint in limits])
        self.blocked: set[str] = set()
        """Joints that an obstacle keeps where they are."""
        self._lag = lag
        self._sag = np.array([sag * joint.velocity for joint in limits])
        self.command = self.position + self._sag
        self._times, self._points = np.zeros(1), np.array([self.command])
        self._arrived: tuple[Sequence[float], list[list[float]], float | None] | None = None
        self._updated_at: float | None = None

    def take_positions(self, positions: Sequence[float]) -> None:
        self.take_trajectory(self.names, [0.0], [positions])

    def take_trajectory(
        self,
        names: Sequence[str],
        times: Sequence[float],
        points: Sequence[Sequence[float]],
        start: float | None = None,
    ) -> None:
        """`times` count from `start`, or without one from the next update."""
        if sorted(names) != sorted(self.names):
            raise EmgError(f"it names {', '.join(names)}, not {', '.join(self.names)}")
        if not times or any(later <= earlier for earlier, later in itertools.pairwise(times)):
            raise EmgError("it needs points, at times that increase")
        if any(len(point) != len(names) or not np.isfinite(point).all() for point in points):
            raise EmgError(f"each point needs {len(names)} finite positions")
        if start is not None and start + times[-1] < (self._updated_at or -math.inf):
            raise EmgError("it ends in the past")
        order = [list(names).index(name) for name in self.names]
        self._arrived = times, [[point[i] for i in order] for point in points], start

    def update(self, now: float) -> None:
        """One control cycle: the joints have followed the last command, and get the next."""
        dt = 0.0 if self._updated_at is None else now - self._updated_at
        share = 1 - math.exp(-dt / self._lag) if self._lag else 1.0
        free = np.array([name not in self.blocked for name in self.names])
        self.position = self.position + free * share * (self.command - self._sag - self.position)
        self._updated_at = now
        if self._arrived:
            (times, points, start), self._arrived = self._arrived, None
            self._times, self._points = np.add(times, start or now), np.array(points)
            if self._times[0] > now:  # The way to the first point begins at the measured position.
                self._times = np.r_[now, self._times]
                self._points = np.vstack([self.position, self._points])
        self.command = np.array([np.interp(now + CYCLE, self._times, p) for p in self._points.T])


class SimulatedServo:
    """A tool that follows twists with a lag, and halts when they stop coming."""

    def __init__(self, controller: Controller, lag: float) -> None:
        self.names = list(controller.axes)
        self.position = np.zeros(len(self.names))
        """How far it has gone along each axis."""
        self._lag = lag
        self._wanted = self._velocity = np.zeros(len(self.names))
        self._taken_at = -math.inf
        self._updated_at: float | None = None

    def take_twist(self, velocities: Sequence[float], stamp: float) -> None:
        if not np.isfinite(velocities).all():
            raise EmgError("a twist needs finite velocities")
        self._wanted = np.array([velocities[AXES.index(name)] for name in self.names])
        self._taken_at = stamp

    def update(self, now: float) -> None:
        dt = 0.0 if self._updated_at is None else now - self._updated_at
        share = 1 - math.exp(-dt / self._lag) if self._lag else 1.0
        wanted = self._wanted * (now - self._taken_at < SERVO_TIMEOUT)
        self._velocity = self._velocity + share * (wanted - self._velocity)
        self.position, self._updated_at = self.position + self._velocity * dt, now
