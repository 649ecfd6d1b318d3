"""The gate and the robot together: all that the gate node decides."""

from __future__ import annotations

from collections.abc import Mapping

from emg_ros.contracts import Decision
from emg_ros.safety.commander import Command, Commander
from emg_ros.safety.gate import Gate, GateOutput, State
from emg_ros.safety.robot import Robot
from emg_ros.safety.settings import GateSettings
from emg_ros.support.errors import one_line


class Supervisor:
    """Feed it events, and after each one send what `step` returns."""

    def __init__(self, settings: GateSettings, robot: Robot | None) -> None:
        self.gate = Gate(settings, robot.gestures if robot else None)
        self._commander = Commander(robot, settings.joint_state_timeout) if robot else None
        self._max_lead = settings.max_lead

    def measure(self, positions: Mapping[str, float], now: float, age: float) -> None:
        """Take joint positions that were measured `age` seconds ago."""
        self._check_joints(now)  # A state that comes late must not hide the gap before it.
        if self._commander:
            slightly_ahead = -self._max_lead <= age < 0
            self._commander.measure(positions, now if slightly_ahead else now - age, now)

    def decide(self, decision: Decision, now: float, stamp: float, age: float) -> None:
        self._check_joints(now)
        self.gate.decide(decision, now, stamp, age)

    def count_publishers(self, count: int) -> None:
        reason = f"several publishers: {count} on the gate's input" if count > 1 else ""
        self.gate.inhibit("publishers", reason)

    def note_controllers(self, problems: Mapping[str, str]) -> None:
        """Take, by topic, why a controller would not act on commands; empty if it would."""
        if self._commander:
            self._commander.note_controllers(problems)

    def fail(self, error: Exception) -> None:
        self.gate.fault(f"exception: {one_line(error)}")

    def step(self, now: float) -> tuple[GateOutput, list[Command]]:
        self._check_joints(now)
        output, commander = self.gate.poll(now), self._commander
        if not commander:
            return output, []
        try:
            if output.moving:
                if not (objection := commander.objection(output.gesture, now)):
                    return output, commander.move(output.gesture, output.intensity, now)
                self.gate.fault(objection)
            # The latest decision may have replaced a fault's reason, but not the rest that it owes.
            elif output.state is State.HOLDING and not self.gate.owes_rest:
                return output, commander.release(now)
        except Exception as error:
            self.fail(error)
        return self.gate.poll(now), commander.hold(now)

    def _check_joints(self, now: float) -> None:
        if self._commander:
            self.gate.inhibit("joints", self._commander.problem(now))
