"""The cells of delimited text: splitting a line, and reading a number however it is spelled."""

from __future__ import annotations

import csv
import math
from collections.abc import Sequence

MISSING = frozenset(("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "?"))
WHITE_SPACE = " "
_DELIMITERS = ("\t", ";", "|", ",", WHITE_SPACE)


def split(line: str, delimiter: str) -> list[str]:
    """Cut a line into stripped cells."""
    if '"' not in line:
        cells = line.split(None if delimiter == WHITE_SPACE else delimiter)
    else:
        try:
            cells = next(csv.reader([line.rstrip()], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    return [cell.strip() for cell in cells]


def number(cell: str) -> float | None:
    """The value of a cell: NaN if it marks a missing sample, and None if it is text."""
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return math.nan if cell.lower() in MISSING else None


def is_value(cell: str) -> bool:
    """Whether the cell holds an actual number."""
    value = number(cell)
    return value is not None and not math.isnan(value)


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells, not counting empty ones at the end."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def find_delimiter(lines: Sequence[str]) -> str:
    """Choose the delimiter that makes most of the cells numbers."""

    def share_of_numbers(delimiter: str) -> float:
        rows = [split(line, delimiter) for line in lines]
        cells = [cell for row in rows if len(row) > 1 for cell in row if cell]
        if 2 * sum(len(row) > 1 for row in rows) < len(rows) or not cells:
            return 0.0
        return sum(number(cell) is not None for cell in cells) / len(cells)

    best = max(_DELIMITERS, key=share_of_numbers)
    return best if share_of_numbers(best) else ","
