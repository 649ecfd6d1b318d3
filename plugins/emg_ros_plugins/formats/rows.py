"""Turning lines of text into arrays: at NumPy's speed when they are clean, else one by one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from emg_ros.plugin import SEAM, Array, EmgError, warn
from emg_ros_plugins.formats.cells import (
    WHITE_SPACE,
    filled_width,
    is_error,
    is_remark,
    is_value,
    number,
    split,
    thousands_mark,
)
from emg_ros_plugins.formats.table import Table

_SLOW_LINES = 512
_NAMED_LINES = 10
_PROBED_ROWS = 200


@dataclass(frozen=True)
class Rows:
    """A block of a table."""

    numbers: Array
    """(rows, number columns); NaN where a cell is empty or bad, or the row is torn."""
    texts: Array
    """(rows, text columns) of objects. A torn row repeats the row above."""


class RowReader:
    """Reads chosen columns of a table. In a `ragged` one, rows may stop early."""

    def __init__(
        self,
        table: Table,
        numbers: Sequence[int],
        texts: Sequence[int] = (),
        ragged: bool = False,
        empty_is_gap: bool = False,
    ) -> None:
        self._table, self._ragged = table, ragged
        self._numbers, self._texts = list(numbers), list(texts)
        self._width = len(table.numeric)
        self._last_texts = [""] * len(texts)
        self._torn: list[int] = []
        self._spoiled: list[int] = []
        self._spoiled_example = ""
        self._short_widths: set[int] = set()
        first = table.cells(_PROBED_ROWS)
        marks = {n: thousands_mark([row[n] for row in first]) for n in numbers}
        self._thousands = {column: mark for column, mark in marks.items() if mark}
        for mark in set(self._thousands.values()):
            warn(f"{table.path}: a number like 1{mark}234 is read as 1234, like those beside it")
        self._torn_example = ""
        # With only samples in a table, a row of empty cells is how a missing sample is written.
        self._empty_is_gap = empty_is_gap

    def __iter__(self) -> Iterator[Rows]:
        for (first, lines), following in pairwise(chain(self._table.blocks(), [(0, [])])):
            while lines and not following[1] and not lines[-1].strip(' \t,;|"\x1a'):
                lines.pop()  # Spreadsheets leave empty rows at the end.
            rows = self._parse_clean(lines) or self._parse_in_pieces(first, lines)
            self._report_torn(len(rows.numbers))
            if len(rows.numbers):
                yield rows

    def _parse_in_pieces(self, first: int, lines: list[str]) -> Rows:
        pieces = []
        for start in range(0, max(len(lines), 1), _SLOW_LINES):
            piece = self._padded(_joined(lines[start : start + _SLOW_LINES]))
            pieces.append(self._parse_clean(piece) or self._parse_each(first + start, piece))
        return Rows(
            np.concatenate([piece.numbers for piece in pieces]),
            np.concatenate([piece.texts for piece in pieces]),
        )

    def _padded(self, lines: list[str]) -> list[str]:
        """Put back empty cells at the end of rows, where too many lack them to be torn."""
        delimiter = self._table.delimiter
        rows = [split(line, delimiter) for line in lines]
        widths = [len(row) if any(map(is_value, row)) else self._width for row in rows]
        for width, count in Counter(widths).items():
            if width < self._width and count >= max(3, len(lines) / 20):
                self._short_widths.add(width)
        empty = ' ""' if delimiter == WHITE_SPACE else delimiter
        return [
            line + empty * (self._width - width) if width in self._short_widths else line
            for line, width in zip(lines, widths, strict=True)
        ]

    def _parse_clean(self, lines: list[str]) -> Rows | None:
        delimiter = self._table.delimiter
        text = "\n".join(lines)
        if not text or text.isspace() or self._thousands:
            return None
        if '"' in text and any(line.count('"') % 2 for line in lines):
            return None
        pointed = lines
        if delimiter != "," and "," in text:
            pointed = text.replace(",", ".").split("\n")
        kinds = dict.fromkeys(self._numbers, "f8") | dict.fromkeys(self._texts, "O")
        # Reading every column makes NumPy check that each row has them all.
        columns = range(max(self._width, len(split(lines[0], delimiter))))
        read = sorted(kinds) if self._ragged else columns
        try:
            table = np.loadtxt(
                pointed,
                dtype=[(str(column), kinds.get(column, "U1")) for column in read],
                delimiter=None if delimiter == WHITE_SPACE else delimiter,
                usecols=read if self._ragged else None,
                comments=None,
                quotechar='"',
                ndmin=1,
            )
        except ValueError:
            return None
        if not self._ragged and any((table[str(c)] != "").any() for c in columns[self._width :]):
            return None
        texts = np.empty((len(table), len(self._texts)), dtype=object)
        for position, column in enumerate(self._texts):
            texts[:, position] = table[str(column)]
        distinct = set(texts.flat) if pointed is not lines or '"' in text else ()
        if any("." in cell or '"' in cell for cell in distinct):
            return None  # The point may have been a comma, and the quote follows a space.
        self._last_texts = list(texts[-1])
        return Rows(np.stack([table[str(column)] for column in self._numbers], axis=1), texts)

    def _parse_each(self, first: int, lines: list[str]) -> Rows:
        numbers, texts = [], []
        for line_number, line in enumerate(lines, first):
            cells = split(line, self._table.delimiter)
            filled = filled_width(cells)
            if is_remark(line) and not any(map(is_value, cells[1:])):
                continue
            if not filled and not (self._empty_is_gap and line.strip(" ") and cells):
                continue
            whole = self._ragged or filled <= self._width <= len(cells)
            cells += [""] * (self._width - len(cells))
            for column, mark in self._thousands.items():
                cells[column] = cells[column].replace(mark, "")
            values = [number(cells[column]) for column in self._numbers]
            if whole and (None not in values or any(map(is_value, cells))):
                self._last_texts = [cells[column] for column in self._texts]
                for column, value in zip(self._numbers, values, strict=True):
                    if value is None or (value != value and is_error(cells[column])):
                        self._spoiled_example = self._spoiled_example or cells[column]
                        self._spoiled.append(line_number)
                        break
            elif cells[: self._width] == self._table.header:
                values = [float(SEAM)] * len(values)  # Files were joined here.
            else:
                values = [np.nan] * len(values)
                self._torn.append(line_number)
                self._torn_example = self._torn_example or line
            numbers.append(values)
            texts.append(self._last_texts)
        return Rows(
            np.array(numbers, dtype=float).reshape(len(numbers), len(self._numbers)),
            np.array(texts, dtype=object).reshape(len(texts), len(self._texts)),
        )

    def _report_torn(self, rows: int) -> None:
        torn, self._torn = self._torn, []
        if 2 * len(torn) > rows > 2:
            raise EmgError(
                f"most rows are not {self._width} cells with numbers for the channels; "
                f"line {torn[0]} is {self._torn_example[:80]!r}"
            )
        spoiled, self._spoiled = self._spoiled, []
        example, self._spoiled_example = self._spoiled_example[:40], ""
        if 2 * len(spoiled) > rows > 2 and not is_error(example):
            raise EmgError(
                f"most rows have text for a number, such as {example!r} on line {spoiled[0]}"
            )
        if torn:
            verb = "are" if len(torn) > 1 else "is"
            warn(f"{self._table.path}: {_named(torn)} {verb} torn, and read as a gap")
        if spoiled:
            warn(
                f"{self._table.path}: on {_named(spoiled)}, a cell like {example!r} is no number, "
                "and is read as missing"
            )


def _named(lines: list[int]) -> str:
    more = f" and {len(lines) - _NAMED_LINES} more" if len(lines) > _NAMED_LINES else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:_NAMED_LINES]))}{more}"


def _joined(lines: list[str]) -> list[str]:
    """Mend rows that a line break within quotes has cut in two. The numbering stays."""
    for n in range(len(lines) - 1):
        if lines[n].count('"') % 2 and lines[n + 1].count('"') % 2:
            lines[n : n + 2] = f"{lines[n]} {lines[n + 1]}", ""
    return lines
