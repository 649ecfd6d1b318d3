"""The CSV exports of Delsys's programs, in which each signal has a rate of its own."""

from __future__ import annotations

import dataclasses
import itertools
import re
from collections.abc import Iterator

import numpy as np

from emg_ros.plugin import EmgError, ReadOptions, Recording, parse_unit, split_unit, warn
from emg_ros_plugins.formats.cells import filled_width, find_delimiter, is_value, number, split
from emg_ros_plugins.formats.layout import TextFormat
from emg_ros_plugins.formats.rows import RowReader
from emg_ros_plugins.formats.signals import Selection, Signal
from emg_ros_plugins.formats.table import Lines, Table

_FRAME_SECONDS = 0.0135
_EMG = re.compile(r"(?i)EMG\b[^:]*$")
_NAMED = re.compile(r"(?i)^EMG|\w ?\(.*\)$")
_TIME = re.compile(r"(?i)X ?\[s\]")
_HERTZ = re.compile(r"(?i)(-?\d+(?:[.,]\d+)?) ?Hz")
_PREAMBLE = re.compile(
    r"(?i)Label: (.*?) Sampling frequency: (\S+) Number of points: (\d+).*? Unit: (\S*)"
)


def trigno_rate(rate: float) -> float:
    """Restore the digits of a rate that is, to within rounding, whole samples in each frame."""
    exact = round(rate * _FRAME_SECONDS) / _FRAME_SECONDS
    return round(exact, 6) if abs(exact - rate) < min(0.5, rate * 5e-4) else rate


class TrignoDiscover(TextFormat):
    """Exports of Trigno Discover, versions 1.4 to 2."""

    def matches(self, start: str) -> bool:
        return bool(re.search(r"application:\W+trigno discover", start[:1000]))

    def read_lines(self, lines: Lines, options: ReadOptions) -> Iterator[Recording]:
        path, head = lines.path, lines.head()[:200]
        delimiter = find_delimiter([line for line in head if line.strip()][-10:])
        rows = [split(line, delimiter) for line in head]
        modes = next((n for n, row in enumerate(head) if "sensor mode" in row.lower()), 0)
        below = range(modes + 1, len(rows))
        first = next((n for n in below if is_value(next(filter(None, rows[n]), ""))), 0)
        headings = next((r for r in rows[modes + 1 : first] if any(map(_NAMED.search, r))), None)
        if not modes or not headings:
            raise EmgError("it lacks the rows of sensors, channels or data of a Discover export")
        headings = headings[: filled_width(headings)]
        sensors = next(row for row in reversed(rows[:modes]) if any(row))
        rates = next((r for r in rows[modes:first] if any(map(_HERTZ.fullmatch, r))), [])
        signals, sensor = [], ""
        for heading, above, stated in zip(
            headings,
            *(itertools.chain(row, itertools.repeat("")) for row in (sensors, rates)),
            strict=False,
        ):
            sensor = above or sensor
            name, unit = split_unit(heading)
            hertz = _HERTZ.fullmatch(stated) or _HERTZ.fullmatch(unit)
            emg = bool(_EMG.match(name)) and "time series" not in name.lower()
            # Version 1.4 puts the rate where the unit belongs. Its EMG is in millivolts too.
            unit = "mV" if emg and not parse_unit(unit) else unit
            rate = trigno_rate(max(0.0, number(hertz[1]) or 0.0)) if hertz else 0.0
            signals.append(Signal(f"{sensor}: {name}", unit, rate, emg))
        table = Table(path, delimiter, head[:first], headings, [True] * len(headings), lines)
        selection = Selection(signals, options, path)
        return _read_ragged(table, selection.indices, selection)


class EmgWorks(TextFormat):
    """Exports of EMGworks, with a time column before each signal or one for all."""

    def matches(self, start: str) -> bool:
        return bool(re.search(r"(?m)^[^\w\n]*x ?\[s\]\W+\w[^\n]*:", start))

    def read_lines(self, lines: Lines, options: ReadOptions) -> Iterator[Recording]:
        path, head = lines.path, lines.head()
        top = next((n for n, line in enumerate(head) if _TIME.match(line.lstrip('" '))), None)
        data = [] if top is None else [line for line in head[top + 1 :] if line.strip()][:200]
        if top is None or not data:
            raise EmgError("it has no header that begins with X[s], or no data below it")
        delimiter = find_delimiter(data[:10])
        headings = split(head[top], delimiter)
        rows = [split(line, delimiter) for line in data]
        preamble = {
            found[1].lower(): found for line in head[:top] if (found := _PREAMBLE.search(line))
        }
        signals, columns, rate = [], [], 0.0
        for column, heading in enumerate(headings):
            if _TIME.fullmatch(heading):
                rate = _rate_of([row[column] for row in rows if len(row) > column])
            elif heading:
                name, unit = split_unit(heading) if heading.endswith("]") else (heading, "")
                stated = preamble.get(name.lower())
                emg = bool(_EMG.match(name.rpartition(":")[2].strip()))
                signal = Signal(name, unit or (stated[4] if stated else ""), rate, emg)
                if stated and (exact := number(stated[2])):
                    signal = dataclasses.replace(signal, rate=trigno_rate(exact))
                signals.append(signal)
                columns.append(column)
        filled = (
            n for n in range(top + 1, len(head)) if any(map(is_value, split(head[n], delimiter)))
        )
        table = Table(
            path,
            delimiter,
            head[: next(filled, top + 1)],
            headings,
            [True] * filled_width(headings),
            lines,
        )
        selection, length = Selection(signals, options, path), 0
        for block in _read_ragged(table, [columns[n] for n in selection.indices], selection):
            length += len(block.samples)
            yield block
        stated = preamble.get(signals[selection.indices[0]].name.lower())
        if stated and length < int(stated[3]):
            warn(f"{path} has {length} samples, but its preamble promises {stated[3]}")


def _rate_of(cells: list[str]) -> float:
    steps = np.diff([number(cell) or 0.0 for cell in cells if is_value(cell)])
    steps = steps[steps > 0]
    if not len(steps):
        return 0.0
    return trigno_rate(round(1 / float(steps[steps < 1.5 * np.median(steps)].mean()), 3))


def _read_ragged(table: Table, columns: list[int], selection: Selection) -> Iterator[Recording]:
    """Read columns, without the empty cells at their end where a faster signal goes on."""
    empty = 0
    for rows in RowReader(table, columns, ragged=True):
        filled = np.flatnonzero(~np.isnan(rows.numbers).all(axis=1))
        if len(filled):
            yield selection.block(np.full((empty, len(columns)), np.nan))
            yield selection.block(rows.numbers[: filled[-1] + 1])
            empty = -1 - filled[-1]
        empty += len(rows.numbers)
