"""The text files of PLUX's OpenSignals, whose header describes each device in JSON."""

from __future__ import annotations

import json
from typing import Any

from emg_ros.plugin import EmgError, ReadOptions
from emg_ros_plugins.formats.cells import find_delimiter
from emg_ros_plugins.formats.layout import Layout, TableFormat
from emg_ros_plugins.formats.table import Lines, Table, probed


class OpenSignals(TableFormat):
    """OpenSignals text, from a BITalino or a biosignalsplux."""

    def matches(self, start: str) -> bool:
        return "opensignals text file format" in start[:100]

    def layout(self, lines: Lines, options: ReadOptions) -> Layout:
        head = lines.head()
        end = next((n + 1 for n, line in enumerate(head) if "endofheader" in line.lower()), 0)
        try:
            names, emg, rate = _columns(_devices(head[:end]))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise EmgError(f"its OpenSignals header is incomplete: {error}") from None
        delimiter = find_delimiter(probed(head[end:]))
        table = Table(lines.path, delimiter, head[:end], names, [True] * len(names), lines)
        return Layout(table, rate=rate, emg=emg, counter=0 if names[0] == "nSeq" else None)


def _devices(header: list[str]) -> list[dict[str, Any]]:
    line = header[1]
    text = line[line.index("{") : line.rindex("}") + 1]
    if line.startswith('"'):
        text = text.replace('""', '"')  # A spreadsheet has quoted the line.
    return sorted(json.loads(text).values(), key=lambda device: device.get("position", 0))


def _columns(devices: list[dict[str, Any]]) -> tuple[list[str], list[int], float]:
    """The names, the EMG among them, and the rate. The devices stand side by side."""
    names: list[str] = []
    emg = []
    for position, device in enumerate(devices, 1):
        columns, sensors = device["column"], device["sensor"]
        # The analog ports come last.
        kinds = [""] * (len(columns) - len(sensors)) + sensors
        unit = "mV" if device.get("convertedValues") else "counts"
        for column, kind in zip(columns, kinds, strict=True):
            name = f"device{position}_{column}" if position > 1 else str(column)
            if "EMG" in kind.upper():
                emg.append(len(names))
            is_raw = kind and unit == "counts"
            names.append(f"{name} ({unit})" if is_raw or "EMG" in kind.upper() else name)
    if not names:
        raise ValueError("it names no columns")
    return names, emg, float(devices[0]["sampling rate"])
