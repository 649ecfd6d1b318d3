"""Which sensors a base station has, what they measure, and which columns are theirs."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from emg_ros.plugin import DeviceError, EmgError, as_ranges
from emg_ros_plugins.devices.trigno.commands import REFUSALS, CommandChannel
from emg_ros_plugins.devices.trigno.rows import SLOTS

_LEGACY_TYPES = ("A", "D")
_GONIOMETER = "23"
_RMS_MODES = range(68, 84)
_SLOWEST_RAW_HZ = 1000.0
_MOST_AUXILIARY = 9
_VOLTS = re.compile(r"VOLT|^\W*[MU]?V\b")


@dataclass(frozen=True)
class Sensor:
    slot: int
    legacy: bool = False
    start: int | None = None
    """Its answer to STARTINDEX?, which counts from 0 or from 1. An old utility gives none."""
    count: int = 1
    """Its columns on the primary port."""
    not_emg: str = ""
    """Why these are no raw EMG; empty if they are."""
    auxiliary: tuple[str, ...] = ()
    """The unit of each auxiliary channel."""

    def first_column(self, base: int) -> int:
        return self.slot - 1 if self.start is None else self.start - base

    def columns(self, base: int) -> range:
        return range(self.first_column(base), self.first_column(base) + self.count)


def active_sensors(commands: CommandChannel, named: Sequence[int], rate: float) -> list[Sensor]:
    """All of them, also those that are not `named`: the others' columns help to check the map."""
    found = []
    for slot in range(1, SLOTS + 1):
        paired = commands.ask(f"SENSOR {slot} PAIRED?")
        if paired in REFUSALS and not named:
            raise EmgError(
                "this Trigno Control Utility does not list its sensors; "
                "name them, as in --option sensors=1-4"
            )
        if paired in REFUSALS and slot not in named:
            continue
        if paired != "NO" and commands.ask(f"SENSOR {slot} ACTIVE?") != "NO":
            found.append(_describe(commands, slot, rate))
        elif slot in named:
            raise DeviceError(f"the Trigno sensor {slot} is off or unpaired; turn it on")
    return found


def _describe(commands: CommandChannel, slot: int, port_rate: float) -> Sensor:
    it = f"SENSOR {slot}"
    kind, mode = commands.ask(f"{it} TYPE?"), commands.ask(f"{it} MODE?")
    stated, start = commands.number(f"{it} EMGCHANNELCOUNT?"), commands.number(f"{it} STARTINDEX?")
    count = 1 if stated is None else min(int(stated), SLOTS + 1)
    extra = min(int(commands.number(f"{it} AUXCHANNELCOUNT?") or 0), _MOST_AUXILIARY)
    units = [commands.ask(f"{it} CHANNEL {n + 1} UNITS?") for n in range(count + extra)]
    rate = commands.number(f"{it} CHANNEL 1 RATE?") if count else None
    foreign = [unit for unit in units[:count] if unit not in REFUSALS and not _VOLTS.search(unit)]
    mode_number = re.search(r"\d+", mode)
    not_emg = ""
    if kind == _GONIOMETER:
        not_emg = "is a goniometer"
    elif not count:
        not_emg = "has no EMG channel"
    elif foreign:
        not_emg = f"measures in '{foreign[0]}', not in volts"
    elif "RMS" in mode + units[0] or (mode_number and int(mode_number[0]) in _RMS_MODES):
        not_emg = "is in an RMS mode"
    elif rate and rate < min(_SLOWEST_RAW_HZ, 0.99 * port_rate):
        not_emg = f"samples at only {rate:.0f} Hz"
    first = None if start is None else int(start)
    return Sensor(slot, kind in _LEGACY_TYPES, first, count, not_emg, tuple(units[count:]))


class ColumnMap:
    """Finds whether STARTINDEX counts from 0, as in Delsys's guide, or from 1, as some clients do.

    The answers may settle it. Otherwise the data does, since an empty column holds exact zeros.
    """

    def __init__(self, sensors: Sequence[Sensor], base: int | None) -> None:
        self._sensors = sensors
        candidates = (0, 1) if base is None else (base,)
        self._bases = [base for base in candidates if not self._flaw(base)]
        if not self._bases:
            raise DeviceError(
                f"the Trigno Control Utility's map of columns cannot be right: "
                f"{self._flaw(candidates[-1])}; pair the sensors again, and restart it"
            )
        if all(sensor.start is None for sensor in sensors):
            del self._bases[1:]

    def base(self, live: Collection[int], final: bool) -> int | None:
        """Judge by the columns that have carried data. None asks for more, unless it is `final`."""
        if len(self._bases) == 1:
            return self._bases[0]
        fitting = [base for base in self._bases if self._claimed(base).issuperset(live)]
        if len(fitting) != 1 and final:
            fitting = [base for base in self._bases if self._emg(base).issubset(live)]
            if len(fitting) != 1:
                starts = ", ".join(str(sensor.start) for sensor in self._sensors)
                raise DeviceError(
                    f"the Trigno sensors start at the indices {starts}, but the columns "
                    f"{as_ranges(sorted(live))} carry data; bring every sensor in range, or say "
                    "where indices begin with --option start_index=0 or start_index=1"
                )
        return fitting[0] if len(fitting) == 1 else None

    def _claimed(self, base: int) -> set[int]:
        return {c for s in self._sensors for c in (s.first_column(base), *s.columns(base))}

    def _emg(self, base: int) -> set[int]:
        return {c for s in self._sensors if not s.not_emg for c in s.columns(base)}

    def _flaw(self, base: int) -> str:
        owners: dict[int, int] = {}
        for sensor in self._sensors:
            for column in sensor.columns(base):
                if owners.setdefault(column, sensor.slot) != sensor.slot:
                    return f"the sensors {owners[column]} and {sensor.slot} share a column"
        outside = [slot for column, slot in owners.items() if not 0 <= column < SLOTS]
        return f"sensor {outside[0]} has a column that does not exist" if outside else ""
