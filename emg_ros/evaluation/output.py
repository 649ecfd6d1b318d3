"""Tables for a terminal, and JSON, CSV and HTML files in which names stay text."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from emg_ros.support.atomic import replacing
from emg_ros.support.cells import as_text

MISSING = "–"


def shown(value: object, digits: int = 1) -> str:
    if value is None:
        return MISSING
    return f"{value:.{digits}f}" if isinstance(value, float) else str(value)


def printable(text: str) -> str:
    """Keep a name from moving a terminal's cursor."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]], names: int = 1) -> str:
    """The first `names` columns are set to the left, and the figures to the right."""
    cells = [[printable(shown(v).replace(MISSING, "-")) for v in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = "<" * names + ">" * len(header)
    return "\n".join(
        "  ".join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=False)).rstrip()
        for row in cells
    )


def json_text(data: object) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def write_text(text: str, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")


def write_csv(rows: Sequence[dict[str, Any]], path: Path) -> None:
    def cell(value: object) -> object:
        if isinstance(value, str):
            return as_text(value)
        return round(value, 4) if isinstance(value, float) else value

    with (
        replacing(path) as scratch,
        scratch.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file,
    ):
        header = list(dict.fromkeys(key for row in rows for key in row))
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(cell, header))
        writer.writerows([cell(row.get(key)) for key in header] for row in rows)


def render(template: str, **context: object) -> str:
    """Fill a page that needs no other file. Every value is escaped."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = shown
    environment.globals.update(zip=zip, colour=colour)
    return environment.get_template(template).render(context)


# Red is kept for errors, and grey for holds.
_COLOURS = (
    *("#2f6fde", "#17a673", "#8e5bd9", "#e6a100", "#14a9c9", "#d667b5"),
    *("#7d9b1f", "#8a6442", "#1f3f8f", "#0b6b55", "#b9a3f0", "#8fc7f5"),
)


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]
