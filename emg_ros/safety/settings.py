"""The gate's settings, each declared once with its description and its safe range."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from emg_ros.support.errors import EmgError


def _seconds(default: float, lowest: float, highest: float, description: str) -> Any:
    return field(default=default, metadata={"range": (lowest, highest), "help": description})


@dataclass(frozen=True)
class GateSettings:
    dwell: float = _seconds(0.1, 0.05, 5.0, "Seconds that a gesture is accepted before it moves.")
    rest_time: float = _seconds(0.2, 0.1, 10.0, "Seconds of rest that a fault calls for.")
    decision_timeout: float = _seconds(0.15, 0.02, 0.5, "Seconds without a decision before a hold.")
    max_age: float = _seconds(0.2, 0.02, 0.5, "Seconds that a decision's samples may be old.")
    max_lead: float = _seconds(0.05, 0.0, 0.2, "Seconds that a stamp may lie in the future.")
    joint_state_timeout: float = _seconds(
        0.15, 0.02, 0.5, "Seconds that a joint state stays fresh."
    )
    require_deadman: bool = field(
        default=False, metadata={"help": "Move only while `true` keeps coming on emg/deadman."}
    )
    deadman_timeout: float = _seconds(0.15, 0.02, 0.5, "Seconds of silence that count as released.")
    wake_gesture: str = field(
        default="", metadata={"help": "A gesture that wakes the gate and puts it to sleep."}
    )
    wake_time: float = _seconds(1.0, 0.3, 10.0, "Seconds that the wake gesture must be held.")

    def __post_init__(self) -> None:
        for setting in fields(self):
            if "range" in setting.metadata:
                lowest, highest = setting.metadata["range"]
                value = getattr(self, setting.name)
                if not lowest <= value <= highest:
                    raise EmgError(
                        f"{setting.name} must be from {lowest:g} to {highest:g} s, not {value:g}"
                    )
