"""What OpenBCI's boards need beyond BrainFlow: their counters, and a prompt dongle."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import serial

from emg_ros.plugin import Array, warn

USB_SERIAL = Path("/sys/bus/usb-serial/devices")


class Counter(NamedTuple):
    """How a board numbers its packets."""

    modulus: int = 256
    step: int = 1
    samples: int = 1
    """In each packet. They share its number."""

    def lost_before(self, numbers: Array, previous: float | None) -> Array:
        before = numbers[0] - self.step if previous is None else previous
        packets = (np.diff(numbers, prepend=before) % self.modulus // self.step).astype(int)
        return np.maximum(packets - 1, 0) * self.samples


# A Ganglion counts through a hundred numbers, from 0, 1, 100 or 101 by its firmware and its
# compression. Firmware 2 adds a packet 0 of one sample, which falls on the hundredth's number.
_GANGLION = Counter(modulus=100, samples=2)
COUNTERS = {
    "synthetic": Counter(),
    "cyton": Counter(),
    "cyton_daisy": Counter(step=2),
    "ganglion": _GANGLION,
    "ganglion_native": _GANGLION,
}


def hasten_dongle(port: str) -> None:
    """Set an FTDI port's latency timer to 1 ms, or say how.

    At its default, a Cyton's samples come in bursts of half a second, too late for the gate.
    """
    timer = USB_SERIAL / Path(port).resolve().name / "latency_timer"
    if _is_prompt(timer):
        return
    with contextlib.suppress(OSError):
        timer.write_text("1")
    if not _is_prompt(timer):
        # The port's low-latency flag does the same, and needs no root.
        with contextlib.suppress(OSError, ValueError), serial.Serial(port, 115200) as link:
            link.set_low_latency_mode(True)
    if not _is_prompt(timer):
        warn(
            f"{port} delivers its samples in bursts, so a robot will not move; "
            f"run `echo 1 | sudo tee {timer}`"
        )


def _is_prompt(timer: Path) -> bool:
    try:
        return int(timer.read_text()) <= 1
    except (OSError, ValueError):
        return True  # It is no FTDI port, or this is not Linux.
