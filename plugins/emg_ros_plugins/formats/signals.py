"""Choosing the EMG in files that list their signals, each with a name, a unit and a rate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from emg_ros.plugin import (
    Array,
    EmgError,
    ReadOptions,
    Recording,
    check_channels,
    listing,
    one_rate,
    select,
    settle_rate,
    settle_unit,
    warn,
)
from emg_ros_plugins.formats.columns import emg_by_name


@dataclass(frozen=True)
class Signal:
    name: str
    unit: str
    rate: float
    """0 when the file does not say."""
    is_emg: bool


def signals_by_name(
    names: Sequence[str], units: Sequence[str], rates: Sequence[float]
) -> list[Signal]:
    """For a file that does not say which of its signals are EMG."""
    headings = [f"{name} ({unit})" for name, unit in zip(names, units, strict=True)]
    emg = emg_by_name(headings, range(len(names)))
    return [Signal(names[n], units[n], rates[n], n in emg) for n in range(len(names))]


class Selection:
    """The signals that are read, by their position in the file's list."""

    def __init__(self, signals: Sequence[Signal], options: ReadOptions, path: Path) -> None:
        names, rates = [signal.name for signal in signals], [signal.rate for signal in signals]
        if options.channels:
            self.indices = one_rate(rates, select(names, options.channels), None)
        elif emg := [n for n, signal in enumerate(signals) if signal.is_emg]:
            self.indices = one_rate(rates, emg, options.rate)
            if others := [n for n in range(len(signals)) if n not in self.indices]:
                more = f" and {len(others) - 6} more" if len(others) > 6 else ""
                warn(f"{path}: left out {listing(names, others[:6])}{more}; --channels chooses")
        else:
            raise EmgError(f"no signal is named as EMG; choose with --channels: {listing(names)}")
        check_channels(len(self.indices))
        chosen = [signals[n] for n in self.indices]
        self.rate = settle_rate(chosen[0].rate or None, options.rate)
        self._unit, self._factors = settle_unit([signal.unit for signal in chosen], options.unit)
        self._names, self._path = tuple(signal.name for signal in chosen), path

    def block(self, samples: Array, labels: Array | None = None) -> Recording:
        """Wrap (time, chosen signals) values in the file's units."""
        scaled = samples * self._factors
        return Recording(scaled, self.rate, self._unit, self._names, labels, name=str(self._path))
