"""The ASCII export of Vicon Nexus: sections at different rates, of which `Devices` has the EMG."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from emg_ros.plugin import EmgError, ReadOptions, parse_unit
from emg_ros_plugins.formats.cells import filled_width, number, split
from emg_ros_plugins.formats.columns import is_named_other
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, Table

_TITLE = re.compile(
    r'(?im)^"?(devices|trajectories|joints|segments|model outputs|events)[ \t,;"]*$'
)
_HEADINGS = re.compile(r'(?im)^"?frame"?([\t,;|]) ?"?sub ?frame')
_HEADER_ROWS = 5  # The title, the rate, the devices, their outputs, and the units.


class ViconNexus(TableFormat):
    """The devices in a CSV or text export of Vicon Nexus."""

    def matches(self, start: str) -> bool:
        return bool(_TITLE.search(start) and _HEADINGS.search(start))

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        section = Lines(lines.path, lambda: _devices(lines))
        filled = (
            (n, line)
            for n, line in enumerate(itertools.chain.from_iterable(section.blocks()))
            if line
        )
        top = list(itertools.islice(filled, _HEADER_ROWS))
        found = _HEADINGS.match(top[3][1]) if len(top) == _HEADER_ROWS else None
        if not found:
            raise EmgError("it has no Devices section with a rate, names and units; export one")
        _, rates, groups, outputs, units = (split(line, found[1]) for _, line in top)
        width = filled_width(outputs)
        groups += [""] * width
        for n in range(1, width):  # A device is named only above its first output.
            groups[n] = groups[n] or groups[n - 1]
        units += [""] * width
        names = [
            f"{groups[n]}: {output}" if outputs.count(output) > 1 else output
            for n, output in enumerate(outputs[:width])
        ]
        volts = [n for n in range(width) if parse_unit(units[n]) and not is_named_other(outputs[n])]
        emg = [n for n in volts if "emg" in (groups[n] + outputs[n]).lower()]
        emg = emg or [n for n in volts if not is_named_other(groups[n])]
        names = [f"{name} ({units[n]})" if units[n] else name for n, name in enumerate(names)]
        above = [""] * (top[-1][0] + 1)
        table = Table(lines.path, found[1], above, names, [True] * width, section)
        return Layout(table, rate=number(rates[0]) or None, emg=emg)


def _devices(lines: Lines) -> Iterator[list[str]]:
    """The lines up to the end of the section, with those before it emptied."""
    inside = False
    for block in lines.blocks():
        kept: list[str] = []
        for line in block:
            if title := _TITLE.match(line):
                if inside:
                    yield kept
                    return
                inside = title[1].lower() == "devices"
            kept.append(line if inside and line.strip(' \t,;"') else "")
        yield kept
