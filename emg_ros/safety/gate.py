"""The gate: a state machine that is given the time, and opens only when nothing is in doubt."""

from __future__ import annotations

import math
from collections.abc import Container
from enum import IntEnum
from typing import NamedTuple

from emg_ros.contracts import Decision, Status
from emg_ros.safety.settings import GateSettings
from emg_ros.support.errors import EmgError

# Steps are whole samples, so two of "50 ms" can come to 99.6 ms.
ROUNDING = 0.005
LONGEST_STEP = 0.5


class State(IntEnum):
    """The numbers are those of the `GateState` message."""

    DISABLED = 0
    HOLDING = 1
    MOVING = 2
    EMERGENCY_STOP = 3


class GateOutput(NamedTuple):
    state: State
    reason: str = ""
    """Why it holds: a fixed phrase, and any detail after a colon."""
    gesture: str = ""
    intensity: float = 0.0
    fault: bool = False
    """Something is broken, as opposed to a rejection or rest."""

    @property
    def moving(self) -> bool:
        return self.state is State.MOVING


class Gate:
    """Every `now` is in seconds on a steady clock. It starts disabled.

    A rejection restarts the dwell. A fault does so too, and the wearer must then rest.
    """

    def __init__(self, settings: GateSettings, gestures: Container[str] | None = None) -> None:
        """`gestures` are those that the robot's map has; None passes any."""
        self._settings = settings
        self._gestures = gestures
        self._enabled = False
        self._stopped = False
        self._awake = not settings.wake_gesture
        self._inhibitions: dict[str, str] = {}
        self._pressed_at = -math.inf
        self._heard_at: float | None = None
        self._newest_stamp = -math.inf
        self._owes_rest_for = ""
        self._run: tuple[str, float, float] | None = None
        self._verdict = GateOutput(State.HOLDING, "no decisions: none has come yet")

    @property
    def owes_rest(self) -> bool:
        """Whether nothing may move before the wearer has rested, as after a fault."""
        return bool(self._owes_rest_for)

    def enable(self) -> None:
        if self._stopped:
            raise EmgError("the emergency stop is latched; reset it first")
        self._enabled = True

    def disable(self) -> None:
        self._enabled = False
        self._awake = not self._settings.wake_gesture
        self._interrupt(GateOutput(State.HOLDING, "dwell"))

    def emergency_stop(self) -> None:
        self._stopped = True
        self.disable()
        self.fault("emergency stop")

    def reset(self) -> None:
        """Release the emergency stop. The gate stays disabled."""
        self._stopped = False

    def deadman(self, pressed: bool, now: float) -> None:
        self.poll(now)  # A heartbeat that comes late must not hide that it had stopped.
        self._pressed_at = now if pressed else -math.inf

    def inhibit(self, source: str, reason: str) -> None:
        """Hold for as long as `source` has a reason; an empty one lifts it."""
        if reason:
            self._inhibitions[source] = reason
            self.fault(reason)
        else:
            self._inhibitions.pop(source, None)

    def fault(self, reason: str) -> None:
        """Hold now, and until the wearer has rested."""
        self._owes_rest_for = reason
        self._interrupt(GateOutput(State.HOLDING, reason, fault=True))

    def decide(self, decision: Decision, now: float, stamp: float, age: float) -> GateOutput:
        """Take a decision whose last sample was taken at `stamp`, `age` seconds ago."""
        self._standing_fault(now)
        self._heard_at = now
        if problem := self._timing_problem(stamp, age):
            self.fault(problem)
        elif decision.status is Status.BAD_SIGNAL:
            self.fault(f"bad signal: {decision.reason}")
        elif not math.isfinite(decision.time + decision.intensity):
            self.fault("invalid decision: it has a non-finite value")
        elif decision.resting:
            self._take_rest(decision)
        elif decision.status is Status.ACCEPTED:
            self._take_gesture(decision)
        elif decision.status is Status.AMBIGUOUS:
            names = ", ".join(decision.accepted_by)
            self._interrupt(GateOutput(State.HOLDING, f"ambiguous: {names}"))
        else:
            self._interrupt(GateOutput(State.HOLDING, "unrelated"))
        return self.poll(now)

    def poll(self, now: float) -> GateOutput:
        """What the gate lets through at this moment."""
        self._standing_fault(now)
        if self._stopped:
            return GateOutput(State.EMERGENCY_STOP, "emergency stop", fault=True)
        if not self._enabled:
            # A fault shows while disabled too, so that it can be mended before enabling.
            detail = f": {self._verdict.reason}" if self._verdict.fault else ""
            return GateOutput(State.DISABLED, "disabled" + detail)
        return self._verdict

    def _standing_fault(self, now: float) -> None:
        settings = self._settings
        if self._stopped:
            self.fault("emergency stop")
        elif self._inhibitions:
            self.fault(next(iter(self._inhibitions.values())))
        elif settings.require_deadman and now - self._pressed_at > settings.deadman_timeout:
            self.fault("dead-man released")
        elif self._heard_at is not None and now - self._heard_at > settings.decision_timeout:
            self.fault("no decisions: the input is stale")

    def _timing_problem(self, stamp: float, age: float) -> str:
        if not age <= self._settings.max_age:
            return "old decision"
        if not age >= -self._settings.max_lead:
            return "future-stamped decision"
        newest = self._newest_stamp
        if stamp > newest:
            self._newest_stamp = stamp
            return ""
        if newest > stamp + age + self._settings.max_lead:
            self._newest_stamp = stamp  # The clock itself went back, as when a bag loops.
        return "repeated decision" if stamp == newest else "out-of-order decision"

    def _take_rest(self, decision: Decision) -> None:
        if self._held_for("", decision.time) >= self._settings.rest_time:
            self._owes_rest_for = ""
        self._verdict = GateOutput(State.HOLDING, "rest" if self._awake else "asleep")

    def _take_gesture(self, decision: Decision) -> None:
        gesture, settings = decision.gesture, self._settings
        known = self._gestures is None or gesture in self._gestures
        if not gesture or not (known or gesture == settings.wake_gesture):
            self.fault(f"unmapped gesture: '{gesture}'")
        elif self._owes_rest_for:
            self._interrupt(GateOutput(State.HOLDING, f"rest first: after {self._owes_rest_for}"))
        elif not self._enabled:
            self._interrupt(GateOutput(State.HOLDING, "dwell"))
        elif gesture == settings.wake_gesture:
            self._take_wake_gesture(decision)
        elif not self._awake:
            self._interrupt(GateOutput(State.HOLDING, "asleep"))
        elif self._held_for(gesture, decision.time) < settings.dwell:
            self._verdict = GateOutput(State.HOLDING, "dwell")
        else:
            intensity = min(1.0, max(0.0, decision.intensity))
            self._verdict = GateOutput(State.MOVING, "", gesture, intensity)

    def _take_wake_gesture(self, decision: Decision) -> None:
        self._verdict = GateOutput(State.HOLDING, "wake gesture" if self._awake else "asleep")
        if self._held_for(decision.gesture, decision.time) >= self._settings.wake_time:
            self._awake = not self._awake
            # Owing a rest keeps one long hold from toggling twice.
            self._owes_rest_for = "waking" if self._awake else "falling asleep"

    def _held_for(self, gesture: str, time: float) -> float:
        """Seconds of signal for which this gesture, or rest as "", has come without a break."""
        held, since, latest = self._run or (None, time, time)
        # Time that leaps proves nothing about what lay between.
        if held != gesture or not 0 <= time - latest <= LONGEST_STEP:
            since = time
        self._run = (gesture, since, time)
        return time - since + ROUNDING

    def _interrupt(self, verdict: GateOutput) -> None:
        self._run = None
        self._verdict = verdict
