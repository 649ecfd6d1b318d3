"""Logs of several sensors, in which a cell of each row says whose row it is."""

from __future__ import annotations

import re

from emg_ros.plugin import ReadOptions, warn
from emg_ros_plugins.formats.cells import is_value
from emg_ros_plugins.formats.columns import is_named_other
from emg_ros_plugins.formats.delimited import plain_layout
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, find_table

_EMG = re.compile(r"(?i)(raw_?)?s?emg(_?(raw|data))?")
_CELL = re.compile(r'[^\s,;|":]+')


class TaggedRows(TableFormat):
    """Text with rows like `0.005,emg,3,-7` among rows like `0.007,imu,0.1,0.2,0.9`."""

    def matches(self, start: str) -> bool:
        rows = start[: 2**15].split("\n")[:-1]
        tags = (
            [_tag(line) for line in rows[len(rows) // 2 :]] if "emg" in "".join(rows[-200:]) else []
        )
        ours = sum(bool(_EMG.fullmatch(tag)) for tag in tags)
        others = sum(map(is_named_other, tags))
        return min(ours, others) >= 2 and ours + others > 0.9 * sum(map(bool, tags))

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        def ours(line: str) -> str:
            return "" if is_named_other(_tag(line)) else line

        others = sorted(filter(is_named_other, set(map(_tag, lines.head()))))
        warn(f"{lines.path}: rows left out as not EMG: {', '.join(others[:10])}")
        table = find_table(lines.path, lines.rewritten(ours))
        if table.header:
            return plain_layout(table, options)
        names = ["" if numeric else "sensor" for numeric in table.numeric]
        # With no header, the values follow the tag, and the time may stand before it.
        tag = names.index("sensor") if "sensor" in names else -1
        emg = range(tag + 1, len(names))
        return Layout(table, emg=emg if tag > 0 else None, time=0 if tag == 1 else None)


def _tag(line: str) -> str:
    """The first word of a row of numbers."""
    cells = _CELL.findall(line)
    words = [cell for cell in cells if cell[0].isalpha() and not is_value(cell)]
    return words[0] if words and len(cells) - len(words) >= 2 else ""
