"""The raw text of the OpenBCI GUI. Its ExG is in microvolts, which the file does not say."""

from __future__ import annotations

import dataclasses
import re

from emg_ros.plugin import ReadOptions
from emg_ros_plugins.formats.delimited import stated_rate
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, find_table

_BOARD_CHANNELS = (16, 8, 4)


class OpenBci(TableFormat):
    """OpenBCI-RAW-*.txt of the OpenBCI GUI, with or without a row of names."""

    def matches(self, start: str) -> bool:
        return bool(re.match(r"\W{0,4}openbci raw e", start))

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        table = find_table(lines.path, lines)
        names = [name.lower() for name in table.header or ()]
        emg = [n for n, name in enumerate(names) if re.match(r"e[xem]g channel", name)]
        if not emg:
            # Before version 5: the sample's index, the ExG, three axes, and the time.
            width = len(table.numeric)
            stated = re.search(r"(?i)number of channels\W+(\d{1,3})", "\n".join(table.above))
            count = (
                int(stated[1])
                if stated
                else next((n for n in _BOARD_CHANNELS if n + 4 <= width), 0)
            )
            names, emg = [], list(range(1, min(1 + count, width)))
            table = dataclasses.replace(table, header=None)
        return Layout(
            table,
            rate=stated_rate(table),
            unit="" if options.unit else "uV",
            emg=emg,
            time=names.index("timestamp") if "timestamp" in names else None,
            counter=0,
            marker=next((n for n, name in enumerate(names) if name.startswith("marker")), None),
        )
