"""One matrix in a file: a NumPy array, or raw values with no header at all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from emg_ros.recordings import Format, ReadOptions, Recording
from emg_ros.recordings.choices import warn
from emg_ros.recordings.limits import MAX_COLUMNS, block_rows, check_channels
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros_plugins.formats.assembly import Assembler
from emg_ros_plugins.formats.columns import assign_roles

NUMERIC_KINDS = "iuf"


class RawBinary(Format):
    """Raw values, one sample of all channels after another. It needs --dtype and --columns."""

    def recognises(self, path: Path) -> bool:
        return False  # Nothing in such a file shows what it is; --dtype selects this format.

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        if not options.dtype or not options.columns:
            raise EmgError("raw binary needs --dtype, such as int16, and --columns, such as 8")
        try:
            dtype = np.dtype(options.dtype)
        except (TypeError, ValueError, SyntaxError):
            dtype = np.dtype(object)
        if dtype.kind not in NUMERIC_KINDS:
            raise EmgError(f"--dtype must be like int16, float32 or '>i2', not '{options.dtype}'")
        width = options.columns
        if width > MAX_COLUMNS:
            check_channels(width)
        total, extra = divmod(path.stat().st_size, width * dtype.itemsize)
        if extra:
            warn(
                f"{path} ends within a sample; check --columns {width} and --dtype {options.dtype}"
            )
        rows = block_rows(width)
        with path.open("rb") as file:
            blocks = (
                np.fromfile(file, dtype, min(rows, total - start) * width).reshape(-1, width).T
                for start in range(0, total, rows)
            )
            yield from _read_columns(path, [""] * width, [True] * width, blocks, options)


class Npy(Format):
    """A NumPy .npy array: (time, channels), or one with named fields."""

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() == ".npy" and path.is_file()

    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        def mapped() -> Array:
            # Mapping it anew for each block lets go of the pages that have been read.
            try:
                array = np.load(path, mmap_mode="r", allow_pickle=False)
            except ValueError as error:
                raise EmgError(f"it is truncated, or no plain array of numbers: {error}") from error
            return array if array.dtype.names and array.ndim == 1 else time_by_channels(array, path)

        array = mapped()
        fields = array.dtype.names or ()
        names = list(fields) or [""] * array.shape[1]
        numeric = [not name or array.dtype[name].kind in NUMERIC_KINDS for name in names]
        rows = block_rows(len(names))
        parts = (mapped()[start : start + rows] for start in range(0, len(array), rows))
        blocks = ([part[name] for name in fields] if fields else part.T for part in parts)
        return _read_columns(path, names, numeric, blocks, options)


def time_by_channels(array: Array, where: object) -> Array:
    """Check that an array is a matrix of numbers, and put its longer side first."""
    if array.dtype.kind not in NUMERIC_KINDS or array.ndim not in (1, 2):
        raise EmgError(
            f"expected (time, channels) numbers, but found {array.dtype} of the shape {array.shape}"
        )
    array = array[:, None] if array.ndim == 1 else array
    if 0 < len(array) < array.shape[1]:
        warn(f"{where} has the shape {array.shape}, and is read as (channels, time)")
        array = array.T
    if array.shape[1] > MAX_COLUMNS:
        check_channels(array.shape[1])
    return array


def _read_columns(
    path: Path,
    names: Sequence[str],
    numeric: Sequence[bool],
    blocks: Iterable[Array | Sequence[Array]],
    options: ReadOptions,
) -> Iterator[Recording]:
    roles = assign_roles(names, numeric, options, path)
    assembler = Assembler(path, names, roles, options)
    for columns in blocks:
        yield from assembler.blocks(
            np.stack([columns[n] for n in roles.channels], axis=1),
            None if roles.time is None else columns[roles.time].astype(float),
            None if roles.label is None else columns[roles.label],
            None if roles.repetition is None else columns[roles.repetition],
        )
