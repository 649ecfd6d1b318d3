"""Finding the table in a text file: its delimiter, its header and its first row."""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from emg_ros.recordings.limits import MAX_COLUMNS, MAX_LINE_CHARACTERS
from emg_ros.recordings.units import parse_unit
from emg_ros.support.errors import EmgError
from emg_ros.support.text import open_text
from emg_ros_plugins.formats.cells import filled_width, find_delimiter, is_value, number, split

_BLOCK_CHARACTERS = 2**21
_PROBED_ROWS = 24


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

    def blocks(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the lines of data in blocks, each with the number of its first line."""
        skip, line = len(self.above), 1
        for lines in line_blocks(self.path):
            if len(lines) > skip:
                yield line + skip, lines[skip:]
            skip, line = max(0, skip - len(lines)), line + len(lines)


def line_blocks(path: Path) -> Iterator[list[str]]:
    """Yield a file's lines in blocks of bounded size."""
    rest = ""
    with open_text(path) as file:
        while text := file.read(_BLOCK_CHARACTERS):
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
    if not path.is_file():
        return ""
    with open_text(path) as file:
        text = file.read(2**17)
    unprintable = sum(character < " " and character not in "\t\n" for character in text[:2048])
    return "" if unprintable > len(text[:2048]) / 50 else text.lower()


def find_table(path: Path) -> Table:
    """Work out the layout from the start of the file."""
    head = next(line_blocks(path), [])[:4000]
    filled = [line for line in head if line.strip(' \t,;|"') and not line.startswith("#")]
    # The later lines are data, however long the preamble is.
    later = filled[len(filled) // 2 :]
    probe = later[:: max(1, len(later) // _PROBED_ROWS)]
    delimiter = find_delimiter(probe)
    numeric = _numeric_columns([split(line, delimiter) for line in probe])
    row = functools.cache(lambda index: split(head[index], delimiter))
    first = next((i for i in range(len(head)) if _is_data(row(i), numeric)), None)
    if first is None:
        raise EmgError("it holds no rows of numbers")
    texts = (i for i in reversed(range(first)) if _has_text(row(i), numeric) or _is_units(row(i)))
    candidates = list(itertools.islice(texts, 2))
    names = _header([row(index) for index in candidates], numeric)
    if names is not None:
        first = candidates[0] + 1
    elif _counts_columns(row(first)):
        names, first = row(first), first + 1
    else:
        return Table(path, delimiter, head[:first], None, numeric)
    return Table(
        path, delimiter, head[:first], names, numeric + [True] * len(names[len(numeric) :])
    )


def _numeric_columns(rows: list[list[str]]) -> list[bool]:
    rows = [row for row in rows if any(map(is_value, row))] or rows
    if not rows:
        return []
    usual = Counter(map(len, rows)).most_common(1)[0][0]
    rows = [row for row in rows if len(row) == usual]
    width = max(map(filled_width, rows))
    if width > MAX_COLUMNS:
        raise EmgError(
            f"{width:,} columns are more than the limit of {MAX_COLUMNS}; "
            "a channel is a column, and a sample a row"
        )
    return [2 * sum(number(row[i]) is None for row in rows) < len(rows) for i in range(width)]


def _has_text(row: list[str], numeric: list[bool]) -> bool:
    return any(number(cell) is None for cell, wanted in zip(row, numeric, strict=False) if wanted)


def _is_data(row: list[str], numeric: list[bool]) -> bool:
    values = sum(is_value(cell) for cell, wanted in zip(row, numeric, strict=False) if wanted)
    if _has_text(row, numeric):
        return values >= 3 and 2 * values > sum(numeric)
    return values > 0 and (len(row) >= len(numeric) or values >= 2)


def _is_units(row: list[str]) -> bool:
    """Whether a row is like `s, mV, mV, -`."""
    units = [cell for cell in row if re.fullmatch(r"-|m?s|[(\[].*[)\]]", cell) or parse_unit(cell)]
    return 2 * len(units) > filled_width(row)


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
