"""Which gesture holds when: from `decisions.csv`, from a bag's gate, or from labels."""

from __future__ import annotations

import csv
import itertools
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from emg_ros.recordings import BagReader, Recording, is_bag
from emg_ros.recordings.labels import label_text, stretches
from emg_ros.support.cells import from_text
from emg_ros.support.errors import EmgError
from emg_ros.support.text import open_text

Timeline = list[tuple[float, str]]
"""(seconds, gesture) in order. Each stands until the next, and an empty gesture is a hold."""

_HEADER_WITHIN = 50


def read_commands(path: Path, topic: str = "emg/gate") -> Timeline:
    timeline = list(_gate_states(path, topic) if is_bag(path) else _decision_rows(path))
    if len(timeline) < 2:
        raise EmgError(f"{path} holds {len(timeline)} decisions, and a motion needs at least 2")
    return timeline


def label_timeline(blocks: Iterable[Recording]) -> Timeline:
    timeline, count = [], 0
    for block in blocks:
        if block.labels is None:
            raise EmgError(f"{block.name} has no labels, so it shows no ideal movement")
        timeline += [((count + at) / block.rate, label) for at, label in stretches(block.labels)]
        count += len(block.samples)
    return timeline


def _gate_states(path: Path, topic: str) -> Iterator[tuple[float, str]]:
    with BagReader(path) as bag:
        if not bag.matching(topic):
            raise EmgError(f"{path} has no {topic}; make decisions from it with `emg-ros predict`")
        # Time counts from the first sample where the bag has any, as it does for labels.
        raw = bag.matching(bag.find(topic).removesuffix("gate") + "raw")
        start = next(bag.messages(raw[0] if raw else topic))[0]
        for logged, state in bag.messages(topic):
            yield max(0.0, (logged - start) / 1e9), state.gesture if state.moving else ""


def _decision_rows(path: Path) -> Iterator[tuple[float, str]]:
    with open_text(path) as file:
        number, separator, names = _find_header(file, path)
        time_at, command_at, previous = names.index("time"), names.index("command"), 0.0
        rows = csv.reader(file, delimiter=separator, skipinitialspace=True)
        for row in rows:
            if not "".join(row).strip():
                continue
            try:
                time, command = float(row[time_at].replace(",", ".")), row[command_at]
            except (IndexError, ValueError):
                time, command = math.nan, ""
            if not previous <= time < math.inf:
                raise EmgError(
                    f"{path}, line {number + rows.line_num}: it needs a command and a time "
                    f"of {previous:g} s or later, but reads '{separator.join(row)[:60]}'"
                )
            previous = time
            yield time, label_text(from_text(command.strip()))


def _find_header(lines: Iterable[str], path: Path) -> tuple[int, str, list[str]]:
    for number, line in enumerate(itertools.islice(lines, _HEADER_WITHIN), start=1):
        for separator in ",;\t|":
            names = [cell.strip().strip('"').strip().lower() for cell in line.split(separator)]
            if {"time", "command"} <= set(names):
                return number, separator, names
    raise EmgError(f"{path} has no columns `time` and `command`; make it with `emg-ros predict`")
