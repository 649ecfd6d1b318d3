"""What BrainFlow's `write_file` leaves: no header, and columns that depend on the board.

A row begins with the packet's number and the ExG, in microvolts. It ends with the Unix time of its
arrival and a marker.
"""

from __future__ import annotations

import re

import numpy as np

from emg_ros.plugin import EmgError, ReadOptions, warn
from emg_ros_plugins.formats.cells import find_delimiter, number, split
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, find_table

# By the number of columns, as in `BoardShim.get_board_descr`: the board, its ExG, and its rates.
_BOARDS = {
    15: ("Ganglion", 4, (200,)),
    24: ("Cyton", 8, (250, 500, 1000, 2000)),
    32: ("Cyton with a Daisy", 16, (125, 250, 500, 1000)),
}
_ARRIVAL_TOLERANCE = 0.05


class BrainFlow(TableFormat):
    """BrainFlow's files of a Cyton, a Daisy or a Ganglion."""

    def matches(self, start: str) -> bool:
        first = start.lstrip().partition("\n")[0][:2000]
        cells = split(first.rstrip(" \t,;"), find_delimiter([first]))
        if len(cells) not in _BOARDS or not re.fullmatch(r"\d{1,3}([.,]0+)?", cells[0]):
            return False
        return 1e9 < (number(cells[-2]) or 0) < 4e9

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        table = find_table(lines.path, lines)
        width = len(table.numeric)
        if width not in _BOARDS:
            raise EmgError(f"no known board has {width} columns; give --format text and --channels")
        board, channels, rates = _BOARDS[width]
        if not (options.channels and options.unit):
            warn(f"{lines.path} is read as BrainFlow's file of a {board}; --format text does not")
        stamps = table.values([width - 2])[:, 0]
        stamps = stamps[np.isfinite(stamps)]
        seconds = np.ptp(stamps) if len(stamps) else 0.0
        fitting = (
            rate
            for rate in ([options.rate] if options.rate else rates)
            if abs(seconds * rate - len(stamps)) <= _ARRIVAL_TOLERANCE * len(stamps)
        )
        return Layout(
            table,
            rate=next(fitting, None),
            unit="" if options.unit else "uV",
            emg=range(1, 1 + channels),
            time=width - 2,
            counter=0,
            marker=width - 1,
        )
