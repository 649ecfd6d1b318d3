"""The sensors of an emulated base station, after Delsys's SDK guide (MAN-025-3-5)."""

from __future__ import annotations

import re
from typing import NamedTuple

from emg_ros.plugin import EmgError, unknown_name

_ACCELEROMETER = (("g", 0.0), ("g", 0.0), ("g", 1.0))
_GYROSCOPE = (("?/s", 0.0), ("?/s", 0.0), ("?/s", 90.0))
_ORIENTATION = (("Q", 0.8), ("Q", 0.0), ("Q", 0.0), ("Q", 0.6))


class Kind(NamedTuple):
    type: str
    mode: int
    width: int = 1
    """Its columns on the primary port."""
    unit: str = "V"
    steady: float | None = None
    """What those hold, if they hold no EMG."""
    auxiliary: tuple[tuple[str, float], ...] = ()
    """Each auxiliary channel's unit and value."""


# The type codes of the Quattro and the footswitch are made up; their channels are not.
KINDS = {
    "avanti": Kind("O", 40),
    "imu": Kind("O", 8, auxiliary=_ACCELEROMETER + _GYROSCOPE),
    "orientation": Kind("O", 66, auxiliary=_ORIENTATION),
    "legacy": Kind("A", 0, auxiliary=_ACCELEROMETER),
    "quattro": Kind("QUATTRO", 0, width=4),
    "rms": Kind("O", 68, steady=2e-5, auxiliary=_ACCELEROMETER + _GYROSCOPE),
    "goniometer": Kind("23", 0, unit="deg", steady=45.0),
    "footswitch": Kind("FSR", 0, unit="%", steady=12.0),
}


class Paired(NamedTuple):
    kind: Kind
    column: int

    def reply(self, query: str, base: int, rate: float) -> str:
        kind = self.kind
        units = [kind.unit] * kind.width + [unit for unit, _ in kind.auxiliary]
        channel = re.fullmatch(r"CHANNEL (\d+) (UNITS|RATE)\?", query)
        if channel and 1 <= (number := int(channel[1])) <= len(units):
            own_rate = rate if number <= kind.width else 2 / 0.0135
            return units[number - 1] if channel[2] == "UNITS" else f"{own_rate:.15g}"
        replies = {
            "PAIRED?": "YES",
            "ACTIVE?": "YES",
            "TYPE?": kind.type,
            "MODE?": kind.mode,
            "CHANNELCOUNT?": len(units),
            "EMGCHANNELCOUNT?": kind.width,
            "AUXCHANNELCOUNT?": len(kind.auxiliary),
            "STARTINDEX?": self.column + base,
        }
        return str(replies.get(query, "INVALID COMMAND"))


def pair(names: str, channels: int) -> dict[int, Paired]:
    """Fill the slots with the kinds that are named, and then with an Avanti for each channel left.

    A slot called `none` stays empty, and so does its column.
    """
    slots: dict[int, Paired] = {}
    wanted = [name.strip().lower() for name in names.split(",")] if names else []
    slot = column = 0
    while wanted or channels > 0:
        name, slot = wanted.pop(0) if wanted else "avanti", slot + 1
        if name == "none":
            column += 1
            continue
        if name not in KINDS:
            raise unknown_name("sensor", name, [*KINDS, "none"])
        slots[slot] = Paired(kind := KINDS[name], column)
        column += kind.width
        channels -= kind.width if kind.steady is None else 0
    if channels:
        raise EmgError(f"the sensors have {-channels} more EMG channels than the signal")
    if column > 16:
        raise EmgError(f"a Trigno has 16 channels, but the sensors and the signal need {column}")
    return slots
