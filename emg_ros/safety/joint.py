"""One joint: what it was told, what it reports, and where its next command starts and ends.

Commands go on from earlier commands, and not from the measured position. That one is old, and
lies below the command on a loaded joint, so commanding it would pull the joint back and down.
"""

from __future__ import annotations

import math
from collections import deque

from emg_ros.safety.following import Load, Progress, Reading
from emg_ros.safety.motion import PERIOD, Aim, Path, Setpoint, approach
from emg_ros.safety.robot import JointLimits

LEAD = 0.2
"""A setpoint stays within this many seconds of travel of the joint, its sag aside."""
RUN_ON = 0.065
"""A hold leaves a joint that lags at most this many seconds of travel to make up."""
PLAY = 0.05
"""A held joint that strays by more than this many seconds of travel has been moved."""
TOLERANCE = 0.02
"""The share of its range that a joint's readings may be off without meaning anything."""
FAR_OUTSIDE = 0.15
"""A joint beyond a limit by this share of its range is not believed: the unit may be wrong."""
JUMP_TIMES_VELOCITY = 3.0
"""A reading that changes faster than this many times the velocity limit is a glitch."""
# A controller commands a cycle ahead, so a hold at this very moment's position would step back.
_AHEAD = 0.015
_REMEMBERED_PATHS = 64


class Joint:
    def __init__(self, name: str, limits: JointLimits, timeout: float) -> None:
        self.name, self.limits = name, limits
        self.position, self.taken_at = math.nan, -math.inf
        self._timeout = timeout
        self._tolerance = TOLERANCE * (limits.max - limits.min)
        self._play = min(self._tolerance, PLAY * limits.velocity)
        self._reach = LEAD * limits.velocity
        self._paths: deque[Path] = deque(maxlen=_REMEMBERED_PATHS)
        self._load = Load(limits)
        self._progress = Progress(limits, 0, Reading(0.0, 0.0, 0.0))
        self._commanded = self._jumped = self._blocked = self._reseated = False
        self._began_from = 0.0

    @property
    def measured(self) -> bool:
        return self.taken_at > -math.inf

    def measure(self, position: float, taken_at: float, now: float) -> None:
        # A stamp from the future must not turn fresh by waiting.
        taken_at = math.inf if taken_at > now else taken_at
        if self._commanded:
            seconds = max(taken_at - self.taken_at, PERIOD)
            travel = JUMP_TIMES_VELOCITY * self.limits.velocity * seconds
            self._jumped |= abs(position - self.position) > travel + self._tolerance
        self.position, self.taken_at = position, taken_at
        if not self._paths or self._distrust(now):
            return
        reading = self._reading()
        if self._commanded:
            lead = self._progress.heading * (reading.told - position - self._load.sag)
            self._progress.observe(reading, waited_for=lead > 0.9 * self._reach)
            self._blocked |= self._progress.blocked and not self.limits.grips
        elif self.limits.grips:  # To take its grip for sag would tighten it with every gesture.
            self._load.observe(reading, reading.told - position)
        else:
            self._load.observe(reading, self._progress.shortfall(reading))

    def problem(self, now: float) -> str:
        """Why it allows no motion; empty if it does."""
        return self._distrust(now) or (f"joint blocked: {self.name}" if self._blocked else "")

    def start(self, now: float) -> float:
        """The command from which its next stroke would go on."""
        load, limits = self._load, self.limits
        if self._paths:
            told = self._told(now)
            strayed = abs(told - load.sag - load.shortfall - self.position)
            if strayed <= (self._reach if load.settling else self._play):
                return told
        start = limits.including(self.position).clamp(self.position + load.sag)
        return limits.clamp(start) if abs(start - limits.clamp(start)) <= self._play else start

    def begin(self, goal: float | None, now: float) -> None:
        """Take charge of it for a stroke towards `goal`, or without one to keep it in place."""
        start = self.start(now)
        heading = 0 if goal is None or goal == start else 1 if goal > start else -1
        self._reseated = not self._paths or start != self._told(now)
        # Short gestures against an obstacle add up to a stall, as one long one does.
        same_way = heading == self._progress.heading and not self._reseated
        owed = self._progress.shortfall(self._reading()) if same_way else 0.0
        if self._reseated:
            self._paths.clear()
        self._paths.append(Path(now, [Setpoint(start)]))
        self._progress = Progress(self.limits, heading, Reading(now, self.position, start - owed))
        self._commanded, self._began_from = True, start - owed

    @property
    def path(self) -> Path:
        """Its latest command."""
        return self._paths[-1]

    def tell(self, path: Path) -> None:
        self._paths.append(path)

    def within_reach(self, aim: Aim | None, here: float, now: float) -> Aim:
        """A joint that cannot keep up must not wind up a command that it would leap to."""
        if aim is None:
            return Aim(here, 0.0)
        speed = self._progress.speed
        coasting = speed * (now - self.taken_at) + speed**2 / (2 * self.limits.acceleration)
        goal = approach(self.position + self._load.sag, aim.goal, self._reach + coasting)
        return Aim(goal if (goal - here) * (aim.goal - here) > 0 else here, aim.speed)

    def hold(self, now: float) -> float:
        """End the stroke, and return the command at which the joint stays."""
        # The robot has gone on along the last trajectory, to its end if the gate was stalled.
        position, progress = self._told(now + _AHEAD), self._progress
        heading = progress.heading
        # A stale or false reading must not move the joint.
        if not self._distrust(now) and not self.limits.grips:
            travelled = max(0.0, heading * (position - self._began_from))
            position -= heading * min(self._surplus(position, now), travelled, self._reach)
        self._paths.append(Path(now, [Setpoint(position)]))
        held = Reading(now, self.position, position)
        if self._blocked or progress.stalled:
            self._progress = Progress(self.limits, heading, held)
        # After a new start, it may still be sinking under a load of any size.
        play = math.inf if self._reseated else self._play
        ends = (self.position, position - self._load.sag)
        self._load.expect(held, min(ends) - play, max(ends) + play)
        self._commanded = self._jumped = self._blocked = False
        return position

    def _surplus(self, command: float, now: float) -> float:
        """By how much a hold at `command` would lie too far ahead of the joint."""
        progress = self._progress
        lead = progress.heading * (command - self._load.sag - self.position)
        if self._blocked or progress.stalled:
            return max(0.0, lead)  # Or it would go on pressing, and leap when it is freed.
        if not self._load.known:
            return 0.0  # Its lead may all be sag.
        lag = min(lead - progress.speed * (now - self.taken_at), LEAD * progress.speed)
        return max(0.0, lag - RUN_ON * self.limits.velocity)

    def _distrust(self, now: float) -> str:
        limits = self.limits
        if now - self.taken_at > self._timeout:
            return f"stale joint state: {self.name}"
        if self.taken_at > now:
            return f"future-stamped joint state: {self.name}"
        beyond = abs(self.position - limits.clamp(self.position))
        if not beyond <= FAR_OUTSIDE * (limits.max - limits.min):
            return f"joint outside its limits: {self.name} is at {self.position:.2f}"
        return f"joint state jumped: {self.name}" if self._jumped else ""

    def _reading(self) -> Reading:
        return Reading(self.taken_at, self.position, self._told(self.taken_at))

    def _told(self, time: float) -> float:
        path = next((path for path in reversed(self._paths) if path.start <= time), self._paths[0])
        return path.at(time).position
