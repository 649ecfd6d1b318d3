"""Making blocks of a recording from columns whose roles are known."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from emg_ros.plugin import (
    Array,
    EmgError,
    ReadOptions,
    Recording,
    Timeline,
    from_text,
    label_text,
    listing,
    map_labels,
    parse_unit,
    settle_rate,
    settle_unit,
    split_unit,
)
from emg_ros_plugins.formats.columns import Roles, check_signals
from emg_ros_plugins.formats.markers import Markers

_SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9}
_SECONDS |= {"millis": 1e-3, "milliseconds": 1e-3, "micros": 1e-6, "microseconds": 1e-6}
_SLOWEST_RATE = 10.0


class Assembler:
    """Converts units, settles the rate from the first block, and opens the gaps."""

    def __init__(
        self,
        path: Path,
        names: Sequence[str],
        roles: Roles,
        options: ReadOptions,
        stated_rate: float | None = None,
        stated_unit: str = "",
    ) -> None:
        self._path, self._names, self._roles, self._options = path, names, roles, options
        self._stated_rate = stated_rate
        headings = [split_unit(names[column]) for column in roles.channels]
        units = [unit if parse_unit(unit) else stated_unit for _, unit in headings]
        self._unit, self._factors = settle_unit(units, options.unit)
        self._labels, self._repetitions = Markers(path, "label"), Markers(path, "repetition")
        self._channel_names = tuple(
            (name if parse_unit(unit) else names[column]) or f"ch{position + 1}"
            for position, (column, (name, unit)) in enumerate(
                zip(roles.channels, headings, strict=True)
            )
        )
        self._rate = 0.0
        self._timeline: Timeline | None = None
        self._tick = 1.0

    def blocks(
        self, samples: Array, stamps: Array | None, labels: Array | None, repetitions: Array | None
    ) -> Iterator[Recording]:
        """Take the next rows: `samples` is (rows, channels), and the others are (rows,)."""
        if not self._rate:
            check_signals(samples, self._names, self._roles, self._options, self._path)
            self._settle_rate(stamps)
        block = Recording(
            samples * self._factors,
            self._rate,
            self._unit,
            self._channel_names,
            None if labels is None else self._labels.extend(map_labels(labels, _label)),
            None
            if repetitions is None
            else _whole_numbers(self._repetitions.extend(map_labels(repetitions))),
            str(self._path),
        )
        if self._timeline is None or stamps is None:
            yield block
        else:
            yield from self._timeline.open_gaps(block, stamps * self._tick)

    def _settle_rate(self, stamps: Array | None) -> None:
        given = self._options.rate
        if stamps is None or self._roles.time is None:
            self._rate = settle_rate(self._stated_rate, given)
            return
        if not (given or self._stated_rate or (np.diff(stamps) > 0).any()):
            column = listing(self._names, [self._roles.time])
            raise EmgError(
                f"its time, column {column}, does not advance; give the rate with --rate HZ"
            )
        self._tick = seconds_per_tick(
            stamps, self._names[self._roles.time], given or self._stated_rate
        )
        self._timeline = Timeline(stamps * self._tick, given, self._stated_rate, str(self._path))
        self._rate = self._timeline.rate


def _label(value: object) -> str:
    return from_text(label_text(value))


def seconds_per_tick(stamps: Array, heading: str, rate: float | None) -> float:
    """The seconds in one unit of a time column."""
    words = re.findall(r"[^\W_]+", heading.casefold())
    if words and words[-1] in _SECONDS:
        return _SECONDS[words[-1]]
    stamps = stamps[np.isfinite(stamps)]
    steps = np.diff(stamps)
    if not (steps > 0).any():
        return 1.0
    for tick in _SECONDS.values():
        if 1e9 < stamps[0] * tick < 4e9:
            return tick  # Only this unit makes it a date between 2001 and 2096.
    step = float(np.median(steps[steps > 0]))
    if step <= 1 / _SLOWEST_RATE:
        return 1.0
    if rate is None:
        mean = float(steps[steps >= 0].mean()) if (steps == 0).any() else step
        rates = {unit: 1 / (mean * _SECONDS[unit]) for unit in ("s", "ms", "us", "ns")}
        choices = [f"{hz:.4g} if it is {unit}" for unit, hz in rates.items() if 1 <= hz < 1e5]
        raise EmgError(
            f"its time column steps by {step:g} and names no unit; "
            f"give --rate ({', '.join(choices)})"
        )
    tick = min(_SECONDS.values(), key=lambda tick: abs(np.log(step * tick * rate)))
    # A column that counts 0, 1, 2... at any other rate than 1 kHz numbers the samples.
    return 1 / rate if step == 1 and abs(tick * rate - 1) > 0.1 else tick


def _whole_numbers(texts: Array) -> Array:
    distinct, inverse = np.unique(texts, return_inverse=True)
    for text in distinct:
        if not re.fullmatch(r"(-?\d{1,15})?", text):
            raise EmgError(
                f"the repetition '{text}' is not a whole number; "
                "--repetition-column none ignores the column"
            )
    return np.array([int(text or 0) for text in distinct], dtype=np.int64)[inverse]
