"""Tables with all the channels of a sample in one cell, as Python prints a tuple or a list."""

from __future__ import annotations

import dataclasses
import re
from collections import Counter
from collections.abc import Iterator

from emg_ros.plugin import ReadOptions, check_channels, split_unit
from emg_ros_plugins.formats.cells import split
from emg_ros_plugins.formats.delimited import plain_layout
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, Table, find_table, probed

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?(?:e[-+]?\d+)?|nan)"
# `(12,5)` is left alone: it is also how an accountant writes -12.5.
_ONE = rf"(?!\(\d+,\d+\))[(\[{{] *{_NUMBER}(?:[,; ]+{_NUMBER})+[, ]*[)\]}}]"
_SEQUENCE = re.compile(rf"[(\[] *{_ONE}(?:[, ]*{_ONE})*[, ]*[)\]]|{_ONE}", re.I)
_WRAPPED = re.compile(r"np\.\w+\(([^()]*)\)|array\((?:'\w', )?(\[[^()]*?\])(?:, dtype=\w+)?\)")
_BAD = "[...]"
"""Stands in the cells of a sequence that is torn."""
_STAND_IN = "7.7e77"
"""A number that takes the place of a sequence while the table around it is found."""


class PrintedSequences(TableFormat):
    """Text with cells like `(1, -4, 7)` or `[1 -4 7]`, or with a list of several such samples."""

    def matches(self, start: str) -> bool:
        probe = probed(start[: 2**15].split("\n")[:-1])
        return 3 * sum(bool(_SEQUENCE.search(_unwrapped(line))) for line in probe) > len(probe)

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        outer = find_table(lines.path, lines.rewritten(_collapsed))
        skip = len(outer.above)
        rows = [_samples(line, outer.delimiter) for line in lines.head()[skip : skip + 500]]
        widths = []
        for column in range(len(outer.numeric)):
            found = Counter(
                len(row[column][0]) for row in rows if row[column:] and any(row[column][0])
            )
            widths.append(found.most_common(1)[0][0] if found else 1)
        check_channels(max(widths, default=0))

        def expanded() -> Iterator[list[str]]:
            yield outer.above
            for _, block in dataclasses.replace(outer, lines=lines).blocks():
                yield [row for line in block for row in _rows(line, outer.delimiter, widths)]

        names = outer.header and [
            name
            for heading, n in zip(outer.header, widths, strict=False)
            for name in _names(heading, n)
        ]
        numeric = [kind for kind, n in zip(outer.numeric, widths, strict=True) for _ in range(n)]
        table = Table(lines.path, "\t", outer.above, names, numeric, Lines(lines.path, expanded))
        return plain_layout(table, options)


def _unwrapped(line: str) -> str:
    return _WRAPPED.sub(lambda found: found[1] or found[2] or "", line)


def _collapsed(line: str) -> str:
    return _SEQUENCE.sub(_STAND_IN, _unwrapped(line))


def _samples(line: str, delimiter: str) -> list[list[list[str]]]:
    """For each cell its samples, and for each sample its values."""
    sequences = iter(_SEQUENCE.findall(_unwrapped(line)))
    cells = []
    for cell in split(_collapsed(line), delimiter):
        found = re.findall(_ONE, next(sequences, ""), re.I) if cell == _STAND_IN else []
        plain = _BAD if _STAND_IN in cell else cell.replace("\t", " ")
        cells.append([re.findall(_NUMBER, one, re.I) for one in found] or [[plain]])
    return cells


def _rows(line: str, delimiter: str, widths: list[int]) -> Iterator[str]:
    cells = _samples(line, delimiter)
    for n in range(max(map(len, cells), default=0)):
        row = []
        for samples, width in zip(cells, [*widths, *[1] * len(cells)], strict=False):
            values = samples[min(n, len(samples) - 1)]
            row += values if len(values) == width else [" ".join(values) and _BAD] * width
        yield "\t".join(row)


def _names(heading: str, width: int) -> list[str]:
    if width == 1:
        return [heading]
    name, unit = split_unit(heading)
    return [f"{name}{n + 1}" + (f" ({unit})" if unit else "") for n in range(width)]
