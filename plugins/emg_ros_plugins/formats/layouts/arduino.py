"""Text from Arduino's serial monitor, and the `name:value` pairs written for its plotter."""

from __future__ import annotations

import dataclasses
import re
from collections import Counter

from emg_ros.plugin import EmgError, ReadOptions
from emg_ros_plugins.formats.cells import WHITE_SPACE, split
from emg_ros_plugins.formats.delimited import plain_layout
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, Table, find_table, probed

_ARRIVAL = re.compile(r"(\d\d?:\d\d:\d\d)[.,:](\d{1,6}) ?-> ?")
_PAIR = re.compile(
    r"(?<![\w.])([^\W\d][\w.()/\[\] -]{0,40}?) ?[:=]\s{0,8}"
    r"([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?|nan|inf|ovf)(?![\w:.])",
    re.I,
)


class Arduino(TableFormat):
    """Arduino's serial monitor with its times of arrival, and `name:value` pairs."""

    def matches(self, start: str) -> bool:
        probe = probed(start[: 2**14].split("\n")[:-1])
        ours = sum(bool(_ARRIVAL.match(line) or _pairs(line)) for line in probe)
        return 2 * ours > len(probe)

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        head = lines.head()
        probe = probed(head)
        timed = 2 * sum(bool(_ARRIVAL.match(line)) for line in probe) > len(probe)
        printed = lines.rewritten(lambda line: _parted(line)[1])
        paired = 2 * sum(bool(_pairs(_parted(line)[1])) for line in probe) > len(probe)
        table = _table_of_pairs(printed) if paired else find_table(lines.path, printed)

        def row(line: str) -> str:
            time, text = _parted(line)
            if paired:
                found = _pairs(text)
                cells = [found.get(name, "") for name in table.header or ()] if found else [text]
            else:
                cells = split(text, table.delimiter)
            return "\t".join([time] * timed + cells) if text.strip() else ""

        names = table.header and ["arrival"] * timed + table.header
        # A sketch's own clock is better than the monitor's.
        own_clock = any(re.match(r"(?i)(time|millis|micros)", name) for name in names or ())
        numeric = [False] * timed + table.numeric
        whole = Table(lines.path, "\t", table.above, names, numeric, lines.rewritten(row))
        time = 0 if timed and not own_clock else None
        return dataclasses.replace(plain_layout(whole, options), time=time)


def _parted(line: str) -> tuple[str, str]:
    """The time of arrival, if any, and what the board printed."""
    found = _ARRIVAL.match(line)
    return (f"{found[1]}.{found[2]}", line[found.end() :]) if found else ("", line)


def _pairs(text: str) -> dict[str, str]:
    """Empty unless the line is nothing but pairs."""
    return {} if _PAIR.sub("", text).strip(" \t,;|>") else dict(_PAIR.findall(text))


def _table_of_pairs(printed: Lines) -> Table:
    head = printed.head()
    rows = [_pairs(line) for line in head]
    counts = Counter(name for row in rows for name in row)
    # A torn line makes up names, and the first is often torn.
    usual = {name for name, count in counts.items() if 20 * count >= max(counts.values())}
    fullest = max(rows, key=lambda row: len(usual & set(row)))
    names = [name for name in dict.fromkeys([*fullest, *counts]) if name in usual]
    if len(names) > 1 and len(fullest) == 1:
        raise EmgError(f"{', '.join(names)} are on lines of their own; print a sample on one line")
    first = next(n for n, row in enumerate(rows) if row is fullest)
    return Table(printed.path, WHITE_SPACE, head[:first], names, [True] * len(names))
