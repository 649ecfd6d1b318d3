"""The standard files of physiology and motion capture, through their libraries."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from emg_ros.recordings import Format, ReadOptions, Recording
from emg_ros.recordings.choices import warn
from emg_ros.recordings.labels import label_text
from emg_ros.recordings.limits import block_rows, check_loadable
from emg_ros.support.errors import EmgError
from emg_ros_plugins.formats.columns import emg_by_name
from emg_ros_plugins.formats.signals import Selection, Signal

_C3D_KEY, _C3D_BLOCK = 0x50, 512


def _signals(names: Sequence[str], units: Sequence[str], rates: Sequence[float]) -> list[Signal]:
    headings = [f"{name} ({unit})" for name, unit in zip(names, units, strict=True)]
    emg = emg_by_name(headings, range(len(names)))
    return [Signal(names[n], units[n], rates[n], n in emg) for n in range(len(names))]


class Edf(Format):
    """EDF, EDF+ and BDF. Annotations that have a duration become labels."""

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
        if not file.is_continuous:
            raise EmgError("it is a discontinuous EDF+D file; export each stretch on its own")
        found = [(s.label, s.physical_dimension, s.sampling_frequency) for s in file.signals]
        if not found:
            raise EmgError("it holds only annotations")
        selection = Selection(_signals(*zip(*found, strict=True)), options, path)
        rate, rows = selection.rate, block_rows(len(selection.indices))
        total = file.num_data_records * file.signals[selection.indices[0]].samples_per_data_record
        spans = [note for note in file.annotations if note.duration]
        spans = [] if options.label_column == "none" else spans
        texts = np.array(["", *(label_text(note.text) for note in spans)])
        for start in range(0, total, rows):
            if start and not complaints and isinstance(file, edfio.Edf):
                file = opened()  # Lets go of the mapped pages that have been read.
            stop = min(start + rows, total)
            signals = [file.signals[n] for n in selection.indices]
            values = [signal.get_data_slice(start / rate, stop / rate) for signal in signals]
            which = np.zeros(stop - start, dtype=int)
            for number, note in enumerate(spans, 1):
                ends = (
                    max(0, round(t * rate) - start)
                    for t in (note.onset, note.onset + note.duration)
                )
                which[slice(*ends)] = number
            yield selection.block(np.stack(values, axis=1), texts[which] if spans else None)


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
        selection = Selection(_signals(names, units, rates), options, path)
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
