"""Excel workbooks. A sheet is read as the text that it would be saved as."""

from __future__ import annotations

import datetime
import itertools
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from emg_ros.plugin import (
    EmgError,
    Format,
    ReadOptions,
    Recording,
    block_rows,
    check_loadable,
    check_unpacked,
    registry,
)
from emg_ros_plugins.formats.layout import TextFormat
from emg_ros_plugins.formats.libraries import library
from emg_ros_plugins.formats.table import Lines

_CELL_BYTES = 64
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]{1,7})(\d{1,12})""")
_TABLE_ROWS = 50
"""A sheet with fewer rows of numbers than this is notes, if another has more."""


class Workbook(Format):
    """Excel .xlsx workbooks. With several tables, --variable names the sheet."""

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() in (".xlsx", ".xlsm") and path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        calamine = library("python_calamine", "python-calamine")
        _check_size(path)
        with calamine.CalamineWorkbook.from_path(path) as book:
            sheet = _choose_sheet(book, options.variable)

        def blocks() -> Iterator[list[str]]:
            rows = sheet.iter_rows()
            while block := list(itertools.islice(rows, block_rows(4 * sheet.width))):
                yield ["\t".join(map(_text, row)) for row in block]

        lines = Lines(path, blocks)
        start = "\n".join(lines.head()).lower()
        kinds = [part.load() for part in registry().parts("format")]
        formats = [
            kind() for kind in kinds if isinstance(kind, type) and issubclass(kind, TextFormat)
        ]
        formats.sort(key=lambda format: format.fallback)
        return next(format for format in formats if format.matches(start)).read_lines(
            lines, options
        )


def _check_size(path: Path) -> None:
    """The library holds a sheet as a full rectangle, even if only its corners are filled."""
    if not zipfile.is_zipfile(path):
        raise EmgError("it is no .xlsx workbook, or has a password; save it again as .xlsx or CSV")
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_unpacked(unpacked, path.stat().st_size)
        check_loadable(unpacked)
        for member in archive.infolist():
            rows, columns, rest = 0, 0, b""
            with archive.open(member) as file:
                while text := file.read(2**22):
                    if found := _REFERENCE.findall(rest + text):
                        letters, numbers = zip(*found, strict=True)
                        columns = max(columns, *map(_column_number, set(letters)))
                        rows = max(rows, *map(int, set(numbers)))
                        check_loadable(_CELL_BYTES * rows * columns)
                    rest = text[-32:]


def _column_number(letters: bytes) -> int:
    return sum(26**n * (letter - 64) for n, letter in enumerate(letters.upper()[::-1]))


def _choose_sheet(book: Any, wanted: str | None) -> Any:
    names = [name for name in book.sheet_names if not wanted or name.lower() == wanted.lower()]
    counts = {name: _rows_of_numbers(book.get_sheet_by_name(name)) for name in names[1:] and names}
    most = max(counts.values(), default=0)
    tables = [name for name, count in counts.items() if count == most] or names
    if len(tables) != 1:
        problem = f"it has no sheet {wanted}" if wanted else f"it has {len(tables)} tables"
        choices = ", ".join(tables or book.sheet_names)
        raise EmgError(f"{problem}; choose the sheet with --variable among {choices}")
    sheet = book.get_sheet_by_name(tables[0])
    if not sheet.height:
        raise EmgError(f"its sheet {tables[0]} is empty")
    return sheet


def _rows_of_numbers(sheet: Any) -> int:
    rows = sheet.iter_rows() if sheet.height else ()
    numbers = (row for row in rows if any(isinstance(cell, (int, float)) for cell in row))
    return len(list(itertools.islice(numbers, _TABLE_ROWS)))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        return repr(cell.total_seconds())
    text = " ".join(str(cell).split())
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text
