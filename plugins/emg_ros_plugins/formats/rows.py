"""Turning lines of text into arrays: at NumPy's speed when they are clean, else one by one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from emg_ros.recordings.choices import warn
from emg_ros.recordings.recording import SEAM
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros_plugins.formats.cells import WHITE_SPACE, filled_width, is_value, number, split
from emg_ros_plugins.formats.table import Table

_SLOW_LINES = 512
_NAMED_LINES = 10
_REMARKS = ("#", "```")


@dataclass(frozen=True)
class Rows:
    """A block of a table."""

    numbers: Array
    """(rows, number columns); NaN where a cell is empty or the row is torn."""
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
            piece = lines[start : start + _SLOW_LINES]
            pieces.append(self._parse_clean(piece) or self._parse_each(first + start, piece))
        return Rows(
            np.concatenate([piece.numbers for piece in pieces]),
            np.concatenate([piece.texts for piece in pieces]),
        )

    def _parse_clean(self, lines: list[str]) -> Rows | None:
        delimiter = self._table.delimiter
        text = "\n".join(lines)
        if not text or text.isspace():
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
            if line.startswith(_REMARKS) and not any(map(is_value, cells[1:])):
                continue
            if not filled and not (self._empty_is_gap and line.strip(" ") and cells):
                continue
            whole = self._ragged or filled <= self._width <= len(cells)
            cells += [""] * (self._width - len(cells))
            values = [number(cells[column]) for column in self._numbers]
            if whole and None not in values:
                self._last_texts = [cells[column] for column in self._texts]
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
        if torn:
            named = ", ".join(map(str, torn[:_NAMED_LINES]))
            more = f" and {len(torn) - _NAMED_LINES} more" if len(torn) > _NAMED_LINES else ""
            which = f"lines {named}{more} are" if len(torn) > 1 else f"line {named} is"
            warn(f"{self._table.path}: {which} torn, and read as a gap")
