"""Files of named arrays: MATLAB's, such as Ninapro's, and NumPy's archives."""

from __future__ import annotations

import dataclasses
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from emg_ros.recordings import Format, ReadOptions, Recording
from emg_ros.recordings.choices import select, settle_rate
from emg_ros.recordings.folders import separator
from emg_ros.recordings.limits import block_rows, check_loadable
from emg_ros.recordings.units import settle_unit
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros_plugins.formats.assembly import Assembler
from emg_ros_plugins.formats.binary import NUMERIC_KINDS, time_by_channels
from emg_ros_plugins.formats.columns import assign_roles

# Each in order of preference. Ninapro's `re` variables follow the movement, not the cue.
_SIGNAL = ("emg", "samples", "data", "signal")
_RATE = ("frequency", "rate", "fs", "srate", "samplerate", "samplingrate", "samplingfrequency")
_LABEL = ("label", "labels", "restimulus", "stimulus", "gesture", "class")
_REPETITION = ("rerepetition", "repetition", "repetitions")
_TIME = ("time", "timestamp", "timestamps", "t")
_TRIALS = re.compile(r"(.+)_ch(\d+)", re.I)


class Matlab(Format):
    """MATLAB .mat files up to version 7, such as Ninapro's."""

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() == ".mat" and path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        from scipy.io import loadmat, whosmat

        try:
            check_loadable(8 * sum(math.prod(shape) for _, shape, _ in whosmat(path)))
        except NotImplementedError as error:
            raise EmgError("it is a version 7.3 file; save it with save(name, '-v7')") from error
        return _read_variables(path, dict(_flattened(loadmat(path, simplify_cells=True))), options)


class Npz(Format):
    """NumPy .npz archives, with arrays such as `emg`, `rate` and `label`."""

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() == ".npz" and path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        with zipfile.ZipFile(path) as archive:
            check_loadable(sum(member.file_size for member in archive.infolist()))
        try:
            with np.load(path, allow_pickle=False) as arrays:
                variables = dict(_flattened(arrays))
        except ValueError as error:
            raise EmgError(
                f"it is damaged, or holds a pickle, which is never run: {error}"
            ) from None
        return _read_variables(path, variables, options)


def _flattened(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    """Name the fields of a struct `struct.field`."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__") and not isinstance(value, list):
            yield prefix + name, np.asarray(value)


def _named(variables: Mapping[str, Array], spellings: Sequence[str]) -> str | None:
    for spelling in spellings:
        found = [n for n in variables if n.rpartition(".")[2].replace("_", "").lower() == spelling]
        if len(found) > 1:
            raise EmgError(f"the {spelling} could be {' or '.join(found)}; choose by its option")
        if found:
            return found[0]
    return None


def _listing(variables: Mapping[str, Array]) -> str:
    return ", ".join(f"{name} {array.shape}" for name, array in list(variables.items())[:40])


def _read_variables(
    path: Path, variables: dict[str, Array], options: ReadOptions
) -> Iterator[Recording]:
    scalars = {name: array for name, array in variables.items() if array.size == 1}
    arrays = {name: array for name, array in variables.items() if array.size > 1}
    rate = float(scalars[name].item()) if (name := _named(scalars, _RATE)) else None
    unit = str(scalars[name].item()) if (name := _named(scalars, ("unit", "units"))) else ""
    trials = all(_TRIALS.fullmatch(name) and array.ndim == 2 for name, array in arrays.items())
    if arrays and trials and not options.variable:
        yield from _read_trials(arrays, settle_rate(rate, options.rate), unit, options)
        return
    name = _signal_name(arrays, options.variable)
    matrix = time_by_channels(arrays.pop(name), f"{path}: {name}")
    columns, names = list(matrix.T), [f" ({unit})" if unit else ""] * matrix.shape[1]
    chosen: dict[str, Any] = {}
    for role, spellings in (("time", _TIME), ("label", _LABEL), ("repetition", _REPETITION)):
        wanted = getattr(options, f"{role}_column")
        found = wanted if wanted in arrays else None if wanted else _named(arrays, spellings)
        if found:
            if arrays[found].size != len(matrix):
                raise EmgError(
                    f"{found} has {arrays[found].size} values, but {name} has {len(matrix)} "
                    f"samples; --{role}-column none ignores it"
                )
            columns.append(arrays[found].ravel())
            names.append("")
            chosen[f"{role}_column"] = str(len(columns))
    if "emg" in name.lower() or unit:
        chosen["channels"] = options.channels or "all"
    options = dataclasses.replace(options, **chosen)
    roles = assign_roles(names, [True] * len(names), options, path)
    assembler, rows = Assembler(path, names, roles, options, rate), block_rows(len(names))
    for start in range(0, len(matrix), rows):
        part = {n: column[start : start + rows] for n, column in enumerate(columns)}
        yield from assembler.blocks(
            matrix[start : start + rows, roles.channels],
            None if roles.time is None else part[roles.time].astype(float),
            None if roles.label is None else part[roles.label],
            None if roles.repetition is None else part[roles.repetition],
        )


def _signal_name(arrays: Mapping[str, Array], wanted: str | None) -> str:
    if wanted in arrays:
        return str(wanted)
    numbers = {name: array for name, array in arrays.items() if array.dtype.kind in NUMERIC_KINDS}
    if not wanted and (found := _named(numbers, _SIGNAL) or len(numbers) == 1):
        return found if isinstance(found, str) else next(iter(numbers))
    problem = f"it has no array {wanted}" if wanted else "it is unclear which array is the EMG"
    raise EmgError(f"{problem}; choose with --variable among {_listing(arrays) or 'none'}")


def _read_trials(
    arrays: Mapping[str, Array], rate: float, unit: str, options: ReadOptions
) -> Iterator[Recording]:
    """Read variables `<gesture>_ch<n>` of the shape (repetitions, time)."""
    gestures: dict[str, dict[int, Array]] = {}
    for name, array in arrays.items():
        gesture, channel = re.split(r"(?i)_ch(?=\d+$)", name)
        gestures.setdefault(gesture, {})[int(channel)] = array
    numbers = sorted(next(iter(gestures.values())))
    chosen = select([f"ch{n}" for n in numbers], options.channels or "all")
    names = tuple(f"ch{numbers[n]}" for n in chosen)
    unit, factors = settle_unit([unit], options.unit)
    previous = None
    for gesture, channels in gestures.items():
        if sorted(channels) != numbers or len({array.shape for array in channels.values()}) > 1:
            raise EmgError(f"the variables of '{gesture}' differ in shape or in their channels")
        trials = np.stack([channels[numbers[n]] for n in chosen], axis=2) * factors[0]
        for repetition, samples in enumerate(trials, 1):
            if previous:
                yield separator(previous)
            labels, repetitions = np.full(len(samples), gesture), np.full(len(samples), repetition)
            yield (previous := Recording(samples, rate, unit, names, labels, repetitions))
