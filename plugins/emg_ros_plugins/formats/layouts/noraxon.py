"""The CSV of Noraxon's MR3: a row of keys, a row of their values, and then the table."""

from __future__ import annotations

import re

from emg_ros.plugin import EmgError, ReadOptions, parse_unit, split_unit
from emg_ros_plugins.formats.cells import number, split
from emg_ros_plugins.formats.columns import is_named_other
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, Table, find_table

_KEYS = re.compile(r'(?i)\s*"?type"?([\t,;]) ?"?name\W+time_units')


class Noraxon(TableFormat):
    """Noraxon MR3 exports of a whole record, or of one signal."""

    def matches(self, start: str) -> bool:
        return bool(_KEYS.match(start[:200]))

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        table = find_table(lines.path, lines)
        above = [line for line in table.above if line.strip()]
        found = _KEYS.match(above[0]) if len(above) > 2 else None
        if not found or not table.header:
            raise EmgError("it lacks the keys, values or column names of an MR3 export")
        about = dict(
            zip(split(above[0].lower(), found[1]), split(above[1], found[1]), strict=False)
        )
        signal = f"{about.get('name', '')} ({about.get('units', '')})"
        names = [signal if name.lower() == "value" else name for name in table.header]
        # A sensor is named after its muscle, or else by its number, so only the unit marks EMG.
        units = [parse_unit(split_unit(name)[1]) for name in names]
        volts = [n for n, unit in enumerate(units) if unit and not is_named_other(names[n])]
        emg = [n for n in volts if units[n] != parse_unit("V")] or volts
        rate = number(about.get("frequency") or "0") or None
        return Layout(table, names, rate, emg=emg, marker=_label_column(table, names))


def _label_column(table: Table, names: list[str]) -> int | None:
    """Of `Activity` and `Marker`, the one that is used; `Activity` if both begin together."""
    columns = [n for n, name in enumerate(names) if re.fullmatch(r"(?i)activity|markers?", name)]
    for _, lines in table.blocks() if len(columns) > 1 else ():
        rows = [split(line, table.delimiter) for line in lines]
        for column in columns:
            if any(row[column] not in ("", "0") for row in rows if column < len(row)):
                return column
    return columns[0] if columns else None
