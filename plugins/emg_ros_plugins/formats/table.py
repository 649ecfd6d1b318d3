"""Finding the table in a text file: its delimiter, its header and its first row."""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emg_ros.plugin import (
    MAX_COLUMNS,
    MAX_LINE_CHARACTERS,
    Array,
    EmgError,
    check_unpacked,
    is_binary,
    is_other_unit,
    open_text,
    parse_unit,
    unpacked_size,
)
from emg_ros_plugins.formats.cells import (
    filled_width,
    find_delimiter,
    is_remark,
    is_value,
    number,
    split,
)

_BLOCK_CHARACTERS = 2**21
_HEAD_LINES = 4000
_PROBED_ROWS = 24
_PREAMBLE_LINES = 100


@dataclass(frozen=True)
class Lines:
    """The text of a table, which can be read again and again: a file's own, or made from it."""

    path: Path
    blocks: Callable[[], Iterator[list[str]]]

    @classmethod
    def of(cls, path: Path) -> Lines:
        return cls(path, lambda: line_blocks(path))

    def head(self) -> list[str]:
        return next(self.blocks(), [])[:_HEAD_LINES]

    def rewritten(self, rewrite: Callable[[str], str]) -> Lines:
        """The same with each line changed. An empty line is as good as none."""
        return Lines(self.path, lambda: (list(map(rewrite, block)) for block in self.blocks()))


@dataclass(frozen=True)
class Table:
    """The layout of a text file."""

    path: Path
    delimiter: str
    above: list[str]
    """The lines above the data, the header among them."""
    header: list[str] | None
    numeric: list[bool]
    """For each column, whether it holds numbers."""
    lines: Lines | None = None
    """The text, where it is not that of `path`."""

    def blocks(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the lines of data in blocks, each with the number of its first line."""
        skip, line = len(self.above), 1
        for lines in (self.lines or Lines.of(self.path)).blocks():
            if len(lines) > skip:
                yield line + skip, lines[skip:]
            skip, line = max(0, skip - len(lines)), line + len(lines)

    def cells(self, count: int | None = None) -> list[list[str]]:
        """The first rows that are not empty, all of the table's width; at most one block."""
        _, lines = next(self.blocks(), (0, []))
        rows = (split(line, self.delimiter) for line in lines if not is_remark(line))
        width = len(self.numeric)
        limit = min(count or len(lines), _BLOCK_CHARACTERS // max(width, 1))
        return [(row + [""] * width)[:width] for row in itertools.islice(filter(any, rows), limit)]

    def values(self, columns: Sequence[int], count: int | None = None) -> Array:
        """(rows, columns) of `cells`, with NaN for whatever is no number."""
        rows = [[number(row[column]) for column in columns] for row in self.cells(count)]
        return np.array(rows, dtype=float).reshape(len(rows), len(columns))


def line_blocks(path: Path) -> Iterator[list[str]]:
    """Yield a file's lines in blocks of bounded size."""
    rest, characters, stored = "", 0, path.stat().st_size
    check_unpacked(unpacked_size(path), stored)
    with open_text(path) as file:
        while text := file.read(_BLOCK_CHARACTERS):
            check_unpacked(characters := characters + len(text), stored)
            *lines, rest = (rest + text).split("\n")
            if max(len(rest), max(map(len, lines), default=0)) > MAX_LINE_CHARACTERS:
                raise EmgError(
                    f"a line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters; "
                    "a channel is a column, and a sample a row"
                )
            if len(text) < _BLOCK_CHARACTERS:
                lines, rest = [*lines, rest], ""
            yield lines
    if rest:
        yield [rest]


def beginning(path: Path) -> str:
    """The start of a text file in lower case; empty for a folder or a binary file."""
    if not path.is_file() or is_binary(path):
        return ""
    with open_text(path) as file:
        return file.read(2**17).lower()


def probed(head: Sequence[str]) -> list[str]:
    """A few lines that are data, however long the preamble is."""
    filled = [line for line in head if line.strip(' \t,;|"') and not is_remark(line)]
    later = filled[len(filled) // 2 :]
    # Runs of three, since a fixed stride could meet only the rows of one sensor.
    starts = range(0, len(later), max(3, 3 * len(later) // _PROBED_ROWS))
    return [line for start in starts for line in later[start : start + 3]]


def find_table(path: Path, lines: Lines | None = None) -> Table:
    """Work out the layout from the start of the file, or of the `lines` made from it."""
    head = (lines or Lines.of(path)).head()
    probe = probed(head)
    delimiter = find_delimiter(probe)
    numeric = _numeric_columns([split(line, delimiter) for line in probe])
    row = functools.cache(lambda index: split(head[index], delimiter))
    first = next((i for i in range(len(head)) if _is_data(row(i), numeric)), None)
    if first is None:
        raise EmgError("it holds no rows of numbers")
    # A row like `Gain,100,100,100` is no data if the header is yet to come.
    ahead = range(first, min(len(head), first + _PREAMBLE_LINES))
    clean = next(
        (i for i in ahead if _is_data(row(i), numeric) and not _has_text(row(i), numeric)), first
    )
    if any(_is_names(row(i), numeric) for i in range(first, clean)):
        first = clean
    texts = (i for i in reversed(range(first)) if _has_text(row(i), numeric) or _is_units(row(i)))
    candidates = list(itertools.islice(texts, 8))
    while len(candidates) > 1 and _is_spoiled(row(candidates[0]), row(candidates[1]), numeric):
        del candidates[0]
    names = _header([row(index) for index in candidates[:2]], numeric)
    if names is not None:
        first = candidates[0] + 1
    elif _counts_columns(row(first)):
        names, first = row(first), first + 1
    else:
        while first and any(row(first - 1)) and _is_missing(row(first - 1), numeric):
            first -= 1
        return Table(path, delimiter, head[:first], None, numeric, lines)
    _check_width(len(names))
    numeric = numeric + [True] * len(names[len(numeric) :])
    # A column that is mostly empty may show its text anywhere.
    rows = [split(line, delimiter) for line in probe]
    for column in range(len(numeric)):
        if numeric[column] and not any(is_value(r[column]) for r in rows if column < len(r)):
            below = (row(i) for i in range(first, len(head)) if not is_remark(head[i]))
            numeric[column] = _holds_numbers([r[column] for r in below if column < len(r)])
    return Table(path, delimiter, head[:first], names, numeric, lines)


def _check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise EmgError(
            f"{width:,} columns are more than the limit of {MAX_COLUMNS}; "
            "a channel is a column, and a sample a row"
        )


def _numeric_columns(rows: list[list[str]]) -> list[bool]:
    rows = [row for row in rows if any(map(is_value, row))] or rows
    if not rows:
        return []
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    rows = [row for row in rows if len(row) == usual]
    width = max(map(filled_width, rows))
    _check_width(width)
    return [_holds_numbers([row[column] for row in rows]) for column in range(width)]


def _holds_numbers(cells: list[str]) -> bool:
    texts = sum(number(cell) is None for cell in cells if cell)
    return not texts or texts < sum(map(is_value, cells))


def _is_names(row: list[str], numeric: list[bool]) -> bool:
    return sum(number(cell) is None for cell in row) >= max(2, sum(numeric) - 1)


def _is_missing(row: list[str], numeric: list[bool]) -> bool:
    return len(row) >= len(numeric) and not _has_text(row, numeric)


def _is_spoiled(row: list[str], above: list[str], numeric: list[bool]) -> bool:
    """Whether a row with text in it is data with a bad cell, since the header is further up."""
    has_values = any(is_value(cell) for cell, wanted in zip(row, numeric, strict=False) if wanted)
    is_full = sum(map(bool, above)) >= len(numeric)
    return has_values and is_full and not _counts_columns(row)


def _has_text(row: list[str], numeric: list[bool]) -> bool:
    return any(number(cell) is None for cell, wanted in zip(row, numeric, strict=False) if wanted)


def _is_data(row: list[str], numeric: list[bool]) -> bool:
    values = sum(is_value(cell) for cell, wanted in zip(row, numeric, strict=False) if wanted)
    if _has_text(row, numeric):
        return values >= 3 and 2 * values > sum(numeric)
    return values > 0 and (len(row) >= len(numeric) or values >= 2)


def _is_units(row: list[str]) -> bool:
    """Whether a row is like `s, mV, mV, -`."""
    units = [
        cell
        for cell in row
        if re.fullmatch(r"-|[(\[].*[)\]]|a\.?u\.?", cell) or parse_unit(cell) or is_other_unit(cell)
    ]
    return 2 * len(units) > sum(map(bool, row))


def _counts_columns(row: list[str]) -> bool:
    """Whether a row is the header 0, 1, 2... that pandas gives unnamed columns."""
    values = [cell for cell in row if is_value(cell)]
    counts = ([str(n + start) for n in range(len(values))] for start in (0, 1))
    return len(values) >= (3 if len(values) < filled_width(row) else 4) and values in counts


def _header(rows: list[list[str]], numeric: list[bool]) -> list[str] | None:
    """Make the header from the rows of text above the data, the nearest first."""
    if not rows:
        return None
    names = rows[0]
    if len(rows) > 1 and _is_units(names):
        units = [cell.strip("()[]-") for cell in names]
        pairs = itertools.zip_longest(rows[1], units, fillvalue="")
        names = [f"{name} ({unit})" if unit else name for name, unit in pairs]
    names = names[1:] if names[0] in ("#", "%") and len(names) > len(numeric) else names
    names = [names[0].lstrip("#% \ufeff"), *names[1 : filled_width(names)]]
    if 2 * sum(map(bool, names)) <= len(numeric) - (names[0] == ""):
        return None  # A title.
    return names + [""] * (len(numeric) - len(names))
