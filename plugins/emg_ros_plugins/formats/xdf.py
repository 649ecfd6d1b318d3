"""XDF, the recordings of Lab Streaming Layer."""

from __future__ import annotations

import dataclasses
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from emg_ros.plugin import (
    EmgError,
    Format,
    ReadOptions,
    Recording,
    Timeline,
    block_rows,
    check_channels,
    check_loadable,
    labels_at,
    warn,
)
from emg_ros_plugins.formats.columns import emg_by_name
from emg_ros_plugins.formats.libraries import library
from emg_ros_plugins.formats.signals import Selection, Signal

Stream = dict[str, Any]


class Xdf(Format):
    """XDF files of Lab Streaming Layer. Each marker is a label until the next."""

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() == ".xdf" and path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        streams = [stream for stream in _load(path) if len(stream["time_stamps"])]
        stream = _emg_stream(streams, options.variable or options.topic)
        markers = _marker_stream([s for s in streams if s is not stream], options.label_column)
        if others := [_name(s) for s in streams if s is not stream and s is not markers]:
            warn(f"{path}: streams left out: {', '.join(others)}; --variable chooses")
        stamps, nominal = stream["time_stamps"], _rate(stream)
        # Unless the stamps are exact, their jitter would pass for lost samples.
        steps = np.diff(stamps) * nominal
        jittery = not nominal or bool((abs(steps - np.rint(steps)) > 0.05).any())
        timeline = Timeline(stamps, options.rate, nominal or None, str(path), arrivals=jittery)
        choices = dataclasses.replace(options, rate=None)
        selection = Selection(_signals(stream, timeline.rate), choices, path)
        rows = block_rows(len(selection.indices))
        for start in range(0, len(stamps), rows):
            times, labels = stamps[start : start + rows], None
            if markers:
                texts = [sample[0] for sample in markers["time_series"]]
                # The margin keeps rounding from moving a marker past the sample that it is on.
                labels = labels_at(times + 1e-6, markers["time_stamps"], texts)
            samples = stream["time_series"][start : start + rows, selection.indices]
            yield from timeline.open_gaps(selection.block(samples, labels), times)


def _load(path: Path) -> list[Stream]:
    pyxdf = library("pyxdf")
    check_loadable(4 * path.stat().st_size)
    problems: list[str] = []

    def note(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            problems.append(record.getMessage())
        return False

    logger = logging.getLogger("pyxdf.pyxdf")
    logger.addFilter(note)
    try:
        streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    finally:
        logger.removeFilter(note)
    if problems:
        warn(f"{path} is damaged, and a part of it is skipped: {problems[0]}")
    return streams


def _field(node: Any, *keys: str) -> Any:
    """An element of the stream's XML, or the empty text."""
    for key in keys:
        node = (node.get(key) or [""])[0] if isinstance(node, dict) else ""
    return node or ""


def _name(stream: Stream) -> str:
    return _field(stream["info"], "name")


def _rate(stream: Stream) -> float:
    return float(_field(stream["info"], "nominal_srate") or 0)


def _channels(stream: Stream) -> list[Any]:
    return (_field(stream["info"], "desc", "channels") or {}).get("channel", [])


def _emg_stream(streams: list[Stream], wanted: str | None) -> Stream:
    def is_emg(stream: Stream) -> bool:
        nodes = [stream["info"], *_channels(stream)]
        words = (_field(node, key) for node in nodes for key in ("name", "type", "label"))
        return any("emg" in str(word).lower() for word in words)

    numeric = [stream for stream in streams if isinstance(stream["time_series"], np.ndarray)]
    if wanted:
        found = [stream for stream in numeric if _name(stream).lower() == wanted.lower()]
    else:
        typed = [s for s in numeric if _field(s["info"], "type").lower() in ("emg", "exg")]
        found = typed or [s for s in numeric if is_emg(s) and _rate(s)]
    if len(found) != 1:
        problem = "several streams fit" if found else f"no stream is named {wanted or 'as EMG'}"
        choices = ", ".join(map(_name, found or numeric)) or "none"
        raise EmgError(f"{problem}; choose with --variable among {choices}")
    return found[0]


def _marker_stream(streams: list[Stream], wanted: str | None) -> Stream | None:
    if wanted and wanted.lower() == "none":
        return None
    found = [
        stream
        for stream in streams
        if isinstance(stream["time_series"], list)
        or "marker" in _field(stream["info"], "type").lower()
    ]
    chosen = [s for s in streams if _name(s).lower() == wanted.lower()] if wanted else found
    if len(chosen) > 1 or (wanted and not chosen):
        choices = ", ".join([*map(_name, found), "none"])
        raise EmgError(f"choose the stream of markers with --label-column among {choices}")
    return chosen[0] if chosen else None


def _signals(stream: Stream, rate: float) -> list[Signal]:
    count = stream["time_series"].shape[1]
    check_channels(count)
    nodes = [*_channels(stream), *[None] * count][:count]
    names = [_field(node, "label") or f"ch{n + 1}" for n, node in enumerate(nodes)]
    units = [_field(node, "unit") for node in nodes]
    emg = [n for n, node in enumerate(nodes) if _field(node, "type").lower() == "emg"]
    emg = emg or emg_by_name(
        [f"{a} ({b})" for a, b in zip(names, units, strict=True)], range(count)
    )
    return [Signal(names[n], units[n], rate, n in emg) for n in range(count)]
