"""The auxiliary port: rows of float32, with a block of columns for each primary column."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from emg_ros.plugin import Array, Motion
from emg_ros_plugins.devices.trigno.rows import SLOTS
from emg_ros_plugins.devices.trigno.sensors import Sensor

_GRAVITY = 9.80665
_READINGS_A_SECOND = 50
"""As on a Myo. Every row of sixteen sensors would be thousands of messages a second."""
# The sign for degrees does not survive the command port's ASCII.
_UNITS = {"acceleration": (r"G", 3), "spin": (r".*/S(EC)?|DPS", 3), "turn": (r"Q.*", 4)}


def has_imu(sensor: Sensor) -> bool:
    return any(_channels(sensor, quantity) for quantity in _UNITS)


def _channels(sensor: Sensor, quantity: str) -> list[int]:
    unit, count = _UNITS[quantity]
    found = [n for n, text in enumerate(sensor.auxiliary) if re.fullmatch(unit, text)]
    return found[:count] if len(found) >= count else []


class MotionDecoder:
    """Decodes whole rows, however TCP cuts them. `block` is 9, or 3 on the legacy port."""

    def __init__(self, sensors: Sequence[Sensor], block: int, rate: float) -> None:
        self._sensors = [(s, [_channels(s, quantity) for quantity in _UNITS]) for s in sensors]
        self._block, self._stride = block, max(1, round(rate / _READINGS_A_SECOND))
        self._bytes, self._rows = b"", 0

    def feed(self, data: bytes, base: int | None) -> list[Motion]:
        """Rows that come before the `base` of the indices is known are passed over."""
        data = self._bytes + data
        whole = len(data) - len(data) % (4 * SLOTS * self._block)
        rows = np.frombuffer(data[:whole], "<f4").reshape(-1, SLOTS, self._block)
        kept = rows[-self._rows % self._stride :: self._stride]
        self._bytes, self._rows = data[whole:], self._rows + len(rows)
        if base is None:
            return []
        return [
            _motion(sensor, row[column], *channels)
            for row in kept
            for sensor, channels in self._sensors
            # Zeros throughout are a dropout.
            if 0 <= (column := sensor.first_column(base)) < SLOTS and row[column].any()
        ]


def _motion(sensor: Sensor, values: Array, *channels: list[int]) -> Motion:
    force, spin, turn = (
        values[own].tolist() if own and own[-1] < len(values) else [math.nan] * count
        for own, (_, count) in zip(channels, _UNITS.values(), strict=True)
    )
    (ax, ay, az), (gx, gy, gz), (w, x, y, z) = force, map(math.radians, spin), turn
    acceleration = ax * _GRAVITY, ay * _GRAVITY, az * _GRAVITY
    return Motion((x, y, z, w), acceleration, (gx, gy, gz), f"sensor{sensor.slot}")
