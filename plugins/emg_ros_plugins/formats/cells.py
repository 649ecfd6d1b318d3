"""The cells of delimited text: splitting a line, and reading a number however it is spelled."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Sequence

MISSING = frozenset(("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "?"))
WHITE_SPACE = " "
_DELIMITERS = ("\t", ";", "|", ",", WHITE_SPACE)
# What spreadsheets in any language, Arduino and Windows's C library print in place of a number.
_ERROR = re.compile(
    r"#[^\s,;]{2,16}[!?]|#(?:N[/.]?[ADV]|ZAHL|#{2,})|Err:\d+|ovf|-?1\.#\w+|-?nan\(\w*\)", re.I
)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_NEGATIVE = re.compile(r"\((\d+(?:\.\d+)?)\)|(\d+(?:[.,]\d+)?)-")


def split(line: str, delimiter: str) -> list[str]:
    """Cut a line into stripped cells."""
    if '"' not in line:
        cells = line.split(None if delimiter == WHITE_SPACE else delimiter)
    else:
        try:
            cells = next(csv.reader([line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    return [cell.strip() for cell in cells]


def number(cell: str) -> float | None:
    """The value of a cell: NaN if it marks a missing sample, and None if it is text."""
    cell = cell.replace("−", "-")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        if cell.lower() in MISSING or is_error(cell):
            return math.nan
    if found := _GROUPED.fullmatch(cell):
        return float(cell.replace(found[1], "").replace(",", "."))
    if found := _NEGATIVE.fullmatch(cell):
        return -float((found[1] or found[2]).replace(",", "."))
    return None


def is_error(cell: str) -> bool:
    """Whether the cell is like `#DIV/0!`."""
    return bool(_ERROR.fullmatch(cell))


def is_remark(line: str) -> bool:
    return line.startswith(("#", "```")) and not _ERROR.match(line)


def thousands_mark(cells: Sequence[str]) -> str:
    """The mark in a column like `987`, `1,204`, `1,530`, where it cannot be the decimal one."""
    for mark in ",.":
        marked = [cell for cell in cells if mark in cell]
        if len(marked) >= 5 and all(
            (found := _GROUPED.fullmatch(cell)) and found[1] == mark for cell in marked
        ):
            # Among decimals that all have three places, whole numbers would have them too.
            plain = {cell.lstrip("-") for cell in cells if cell.lstrip("-").isdecimal()}
            if sum(len(cell) == 3 for cell in plain) >= 3 and all(len(c) <= 3 for c in plain):
                return mark
    return ""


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
        # `1 234` is a number only once the delimiter is known to be no space.
        return sum(" " not in cell and number(cell) is not None for cell in cells) / len(cells)

    best = max(_DELIMITERS, key=share_of_numbers)
    return best if share_of_numbers(best) else ","
