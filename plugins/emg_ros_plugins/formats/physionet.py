"""WFDB records, as PhysioNet has them."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from emg_ros.plugin import (
    Format,
    ReadOptions,
    Recording,
    block_rows,
    check_channels,
    check_loadable,
    check_unpacked,
    labels_at,
)
from emg_ros_plugins.formats.libraries import library
from emg_ros_plugins.formats.signals import Selection, signals_by_name


class Wfdb(Format):
    """A WFDB record, by its .hea or its .dat file. The notes of an .atr file become labels."""

    def recognises(self, path: Path) -> bool:
        return path.suffix in (".hea", ".dat") and path.with_suffix(".hea").is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        wfdb = library("wfdb", "'emg_ros[wfdb]'")
        header = path.absolute().with_suffix(".hea")
        record = str(header.with_suffix(""))
        check_loadable(256 * header.stat().st_size)
        described = wfdb.rdheader(record)
        check_channels(described.n_sig)
        length = described.sig_len
        stored = sum(file.stat().st_size for file in header.parent.glob("*.dat"))
        if length:
            check_unpacked(length * described.n_sig, stored)
        else:  # The library then takes the length from the file, and reads it only whole.
            check_loadable(
                8 * sum((header.parent / n).stat().st_size for n in set(described.file_name))
            )
        first = wfdb.rdrecord(record, sampto=1 if length else None, smooth_frames=False)
        names = [name or f"ch{n + 1}" for n, name in enumerate(first.sig_name)]
        rates = [float(first.fs * count) for count in first.samps_per_frame]
        selection = Selection(signals_by_name(names, first.units, rates), options, path)
        per_frame = round(selection.rate / first.fs)
        onsets, texts = np.array([]), []
        if options.label_column != "none" and header.with_suffix(".atr").is_file():
            notes = wfdb.rdann(record, "atr")
            written = [n for n, text in enumerate(notes.aux_note) if text]
            onsets = notes.sample[written] * selection.rate / (notes.fs or first.fs)
            texts = [notes.aux_note[n].lstrip("(") for n in written]
        rows = max(1, block_rows(len(names)) // per_frame)
        for start in range(0, length or 1, rows):
            stop = min(start + rows, length) if length else None
            part = wfdb.rdrecord(record, start, stop, smooth_frames=False)
            samples = np.stack([part.e_p_signal[n] for n in selection.indices], axis=1)
            times = start * per_frame + np.arange(len(samples))
            yield selection.block(samples, labels_at(times, onsets, texts) if texts else None)
