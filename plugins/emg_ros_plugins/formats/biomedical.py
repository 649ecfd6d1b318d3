"""The standard files of physiology and motion capture, through their libraries."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from emg_ros.plugin import (
    Array,
    EmgError,
    Format,
    ReadOptions,
    Recording,
    block_rows,
    check_loadable,
    label_text,
    labels_at,
    warn,
    with_gaps,
)
from emg_ros_plugins.formats.signals import Selection, signals_by_name

_C3D_KEY, _C3D_BLOCK = 0x50, 512


class Edf(Format):
    """EDF, EDF+ and BDF. Annotations become labels, and the pauses of EDF+D gaps."""

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() in (".edf", ".bdf") and path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        import edfio

        def opened() -> Any:
            with path.open("rb") as file:
                if file.read(1) != b"\xff":
                    return edfio.read_edf(path, header_encoding="latin-1")
            check_loadable(3 * path.stat().st_size)
            return edfio.read_bdf(path, header_encoding="latin-1")

        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            file = opened()
        for complaint in complaints:
            warn(f"{path}: {complaint.message}")
        found = [(s.label, s.physical_dimension, s.sampling_frequency) for s in file.signals]
        if not found:
            raise EmgError("it holds only annotations")
        selection = Selection(signals_by_name(*zip(*found, strict=True)), options, path)
        rate, rows = selection.rate, block_rows(len(selection.indices))
        each = file.signals[selection.indices[0]].samples_per_data_record
        total = file.num_data_records * each
        # The number of each record's first sample, had there been no pauses in the recording.
        firsts = np.arange(file.num_data_records) * each
        if not file.is_continuous:
            firsts = np.rint(_record_onsets(path, file.num_data_records) * rate).astype(np.int64)
        notes = [] if options.label_column == "none" else list(file.annotations)
        if notes and not any(note.duration for note in notes):
            warn(f"{path}: its annotations have no duration, and are taken to last until the next")
        for start in range(0, total, rows):
            if start and not complaints and isinstance(file, edfio.Edf):
                file = opened()  # Lets go of the mapped pages that have been read.
            stop = min(start + rows, total)
            signals = [file.signals[n] for n in selection.indices]
            values = [signal.get_data_slice(start / rate, stop / rate) for signal in signals]
            record, within = np.divmod(np.r_[max(start - 1, 0), start:stop], each)
            places = firsts[record] + within
            block = selection.block(np.stack(values, axis=1), _labels(notes, places[1:], rate))
            skipped = np.diff(places) - 1
            skipped[0] *= start > 0
            yield from with_gaps(block, np.where(skipped < 0, 1, skipped), skipped < 0)


def _labels(notes: list[Any], places: Array, rate: float) -> Array | None:
    """Annotations with a duration are the labels. If none has one, each lasts until the next."""
    spans = [note for note in notes if note.duration]
    if not spans:
        onsets = np.rint([note.onset * rate for note in notes])
        return labels_at(places, onsets, [note.text for note in notes]) if notes else None
    which = np.zeros(len(places), dtype=int)
    for number, note in enumerate(spans, 1):
        ends = np.rint([note.onset * rate, (note.onset + note.duration) * rate])
        which[slice(*np.searchsorted(places, ends))] = number
    return np.array(["", *(label_text(note.text) for note in spans)])[which]


def _record_onsets(path: Path, records: int) -> Array:
    """The seconds from the first data record to each, which the library keeps to itself."""
    with path.open("rb") as file:
        start = file.read(256)
        count, width = int(start[252:]), 3 if start[0] == 0xFF else 2
        header = file.read(256 * count)
        sizes = [width * int(header[216 * count + 8 * n :][:8]) for n in range(count)]
        notes = next(n for n in range(count) if header[16 * n + 1 :].startswith(b"DF Annotations"))
        onsets = []
        for record in range(records):
            file.seek(256 * (count + 1) + record * sum(sizes) + sum(sizes[:notes]))
            found = re.match(rb"[-+]\d+(\.\d*)?", file.read(sizes[notes]))
            if not found:
                raise EmgError(f"its data record {record + 1} does not say when it starts")
            onsets.append(float(found[0]))
    return np.array(onsets) - onsets[0]


class C3d(Format):
    """The analog channels of a C3D motion-capture file."""

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() == ".c3d" and path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        import ezc3d

        _check_c3d_header(path)
        file = ezc3d.c3d(str(path))
        analog, values = file["parameters"]["ANALOG"], file["data"]["analogs"][0]
        names = list(analog["LABELS"]["value"])[: len(values)]
        if not names:
            raise EmgError("it has no analog channels")
        units = [*analog["UNITS"]["value"], *[""] * len(names)][: len(names)]
        rates = [float(analog["RATE"]["value"][0])] * len(names)
        selection = Selection(signals_by_name(names, units, rates), options, path)
        rows = block_rows(len(selection.indices))
        for start in range(0, values.shape[1], rows):
            yield selection.block(values[selection.indices, start : start + rows].T)


def _check_c3d_header(path: Path) -> None:
    """The library pads a truncated file with made-up values, or never returns from it."""
    size = path.stat().st_size
    check_loadable(8 * size)
    with path.open("rb") as file:
        header = file.read(_C3D_BLOCK)
    if len(header) < _C3D_BLOCK or header[1] != _C3D_KEY:
        raise EmgError("it does not begin like a C3D file")
    points, analogs, first, last, _, _, _, data_block = np.frombuffer(header, "<u2", 8, 2).tolist()
    value_bytes = 4 if np.frombuffer(header, "<f4", 1, 12)[0] < 0 else 2
    frames = last - first + 1
    if size < (data_block - 1) * _C3D_BLOCK + frames * (4 * points + analogs) * value_bytes:
        raise EmgError(f"it is truncated: its header promises {frames} frames")
