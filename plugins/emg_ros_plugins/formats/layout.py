"""The one table reader, and the description of a table that each text format gives it."""

from __future__ import annotations

import dataclasses
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emg_ros.plugin import Array, Format, ReadOptions, Recording, map_labels, warn
from emg_ros_plugins.formats.assembly import Assembler, seconds_per_tick
from emg_ros_plugins.formats.clocks import SampleCounter, clock_seconds
from emg_ros_plugins.formats.columns import Roles, assign_roles
from emg_ros_plugins.formats.markers import Markers
from emg_ros_plugins.formats.rows import RowReader
from emg_ros_plugins.formats.survey import Survey
from emg_ros_plugins.formats.table import Lines, Table, beginning


@dataclass(frozen=True)
class Layout:
    """A table, and what its format knows of it. Columns count from 0; the options prevail."""

    table: Table
    names: Sequence[str] | None = None
    """In place of the header. A name may end in its unit, as `biceps (mV)`."""
    rate: float | None = None
    unit: str = ""
    """Of the channels that name none."""
    emg: Sequence[int] | None = None
    time: int | None = None
    counter: int | None = None
    """A count of samples, which may wrap. It needs `rate`."""
    label: int | None = None
    marker: int | None = None
    """Like `label`, but 0 is none."""


class TextFormat(Format):
    """A format whose text may also stand in a sheet of a workbook."""

    @abstractmethod
    def matches(self, start: str) -> bool:
        """Whether text that starts like this, in lower case, is of this format."""

    @abstractmethod
    def read_lines(self, lines: Lines, options: ReadOptions) -> Iterator[Recording]:
        """As `read`."""

    def recognises(self, path: Path) -> bool:
        return self.matches(beginning(path))

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        return self.read_lines(Lines.of(path), options)


class TableFormat(TextFormat):
    """A text format that only has to describe its table."""

    @abstractmethod
    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        """Find the table, or raise `EmgError`."""

    def read_lines(self, lines: Lines, options: ReadOptions) -> Iterator[Recording]:
        return read_table(self.layout(lines, options), options)


def read_table(layout: Layout, options: ReadOptions) -> Iterator[Recording]:
    table = layout.table
    names = list(layout.names or table.header or [""] * len(table.numeric))
    survey = Survey(table, names)
    counter = None
    if layout.counter is not None and layout.rate and not options.time_column:
        counter = SampleCounter.of(survey.values[:, layout.counter], layout.rate)
    roles = _roles(layout, names, survey, options, layout.counter if counter else layout.time)
    if counter and roles.time is not None:
        names[roles.time] = "time (s)"
    if layout.emg is not None:
        options = dataclasses.replace(options, channels=options.channels or "all")

    others = survey.other_sensors(roles)
    step = 1.0 if others else survey.step(roles.channels)
    if step > 1:
        warn(f"{table.path}: the channels fill one row in {step:g}, and are read at that rate")
    rate = layout.rate and layout.rate / step
    assembler = Assembler(table.path, names, roles, options, rate, layout.unit)

    markers = Markers(table.path, "label")
    numbers, width = [*roles.channels, *others], len(roles.channels)
    texts = [column for column in (roles.label, roles.repetition) if column is not None]
    if roles.time is not None:
        (numbers if table.numeric[roles.time] else texts).append(roles.time)
    for rows in RowReader(table, numbers, texts, empty_is_gap=width == len(names)):
        text: dict[int | None, Array] = dict(zip(texts, rows.texts.T, strict=True))
        filled = ~np.isnan(rows.numbers)
        ours = np.asarray(filled[:, :width].any(axis=1))
        # A row without EMG is a lost sample, unless it is there for something else.
        foreign = filled[:, width : width + len(others)].any(axis=1) | (step > 1)
        if roles.label is not None:
            labels = map_labels(text[roles.label])
            if roles.label == layout.marker:
                labels[labels == "0"] = ""
            if ours.any() and not (labels[ours] != "").any():
                foreign |= labels != ""
            text[roles.label] = markers.extend(labels)
        values = rows.numbers
        if not (kept := ours | ~foreign).all():
            values, text = values[kept], {column: cells[kept] for column, cells in text.items()}
        if not len(values):
            continue
        stamps = None
        if roles.time is not None:
            stamps = clock_seconds(text[roles.time]) if roles.time in text else values[:, -1]
            stamps = counter.seconds(stamps) if counter else stamps
        yield from assembler.blocks(
            values[:, :width], stamps, text.get(roles.label), text.get(roles.repetition)
        )


def _roles(
    layout: Layout, names: list[str], survey: Survey, options: ReadOptions, time: int | None
) -> Roles:
    def column(known: int | None) -> str | None:
        return None if known is None else str(known + 1)

    def narrow(roles: Roles) -> list[int]:
        row_rate = layout.rate
        if not row_rate and roles.time is not None:
            stamps = survey.values[:, roles.time]
            stamps = stamps[np.isfinite(stamps)]
            if len(stamps) > 1 and stamps[-1] > stamps[0]:
                tick = seconds_per_tick(stamps, names[roles.time], options.rate)
                row_rate = (len(stamps) - 1) / ((stamps[-1] - stamps[0]) * tick)
        return survey.narrow(roles, row_rate, options.rate)

    defaults = dataclasses.replace(
        options,
        time_column=options.time_column or column(time),
        label_column=options.label_column or column(layout.label) or column(layout.marker),
    )
    table = layout.table
    guessed = layout.emg is None
    return assign_roles(
        names, table.numeric, defaults, table.path, layout.emg, narrow if guessed else None
    )
