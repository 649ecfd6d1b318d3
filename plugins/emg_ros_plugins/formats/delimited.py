"""CSV and its relatives."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator
from datetime import datetime, timezone
from pathlib import Path

import numpy as np

from emg_ros.recordings import Format, ReadOptions, Recording
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros_plugins.formats.assembly import Assembler
from emg_ros_plugins.formats.columns import assign_roles
from emg_ros_plugins.formats.rows import RowReader
from emg_ros_plugins.formats.table import Table, beginning, find_table

MYO_RATE = 200.0
_STATED_RATE = re.compile(
    r"(?i)sampl\w*[ _](?:rate|frequency)(?: ?\(hz\))?[\s:=,;\"]+(\d+(?:[.,]\d+)?)\s*(k?)"
)
_STAMP = re.compile(r"(?:(\d{4})-(\d\d)-(\d\d)[T ])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)(?:Z|[-+].*)?")


class DelimitedText(Format):
    """CSV, TSV and other delimited text, also gzipped: a row a sample, a column a channel."""

    fallback = True

    def recognises(self, path: Path) -> bool:
        return bool(beginning(path))

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        table = find_table(path)
        stated = _STATED_RATE.search("\n".join(table.above))
        rate = float(stated[1].replace(",", ".")) * (1000 if stated[2] else 1) if stated else None
        return _read_table(table, options, rate)


class MyoDataCapture(Format):
    """The emg-*.csv files of Myo Data Capture."""

    def recognises(self, path: Path) -> bool:
        header = r"\W+".join(["timestamp", *(f"emg{n}" for n in range(1, 9))])
        return bool(
            re.search(header + r"(?s:.*)\n\W*1(\d{15}\D|[.,]\d+e\+15)", beginning(path)[:1000])
        )

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        counts = dataclasses.replace(options, unit=options.unit or "counts")
        return _read_table(find_table(path), counts, MYO_RATE)


def _read_table(table: Table, options: ReadOptions, rate: float | None) -> Iterator[Recording]:
    names = table.header or [""] * len(table.numeric)
    roles = assign_roles(names, table.numeric, options, table.path)
    assembler = Assembler(table.path, names, roles, options, rate)
    numbers = list(roles.channels)
    texts = [column for column in (roles.label, roles.repetition) if column is not None]
    if roles.time is not None:
        (numbers if table.numeric[roles.time] else texts).append(roles.time)
    only_samples = len(roles.channels) == len(names)
    for rows in RowReader(table, numbers, texts, empty_is_gap=only_samples):
        text: dict[int | None, Array] = dict(zip(texts, rows.texts.T, strict=True))
        stamps = rows.numbers[:, -1] if len(numbers) > len(roles.channels) else None
        if roles.time in text:
            stamps = np.array([_clock_seconds(cell) for cell in text[roles.time]])
        samples = rows.numbers[:, : len(roles.channels)]
        yield from assembler.blocks(
            samples, stamps, text.get(roles.label), text.get(roles.repetition)
        )


def _clock_seconds(cell: str) -> float:
    if not cell.strip():
        return np.nan
    found = _STAMP.fullmatch(cell.strip())
    if not found:
        raise EmgError(
            f"the time '{cell[:40]}' is neither a number nor like 2024-01-31 12:00:00.005; "
            "give --time-column none and --rate"
        )
    year, month, day, hours, minutes, seconds = found.groups()
    date = datetime(int(year or 1970), int(month or 1), int(day or 1), tzinfo=timezone.utc)
    clock = 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
    return date.timestamp() + clock
