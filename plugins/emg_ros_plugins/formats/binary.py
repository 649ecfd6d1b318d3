"""One matrix in a file: a NumPy array, or raw values with no header at all."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from emg_ros.plugin import (
    MAX_COLUMNS,
    Array,
    EmgError,
    Format,
    ReadOptions,
    Recording,
    block_rows,
    check_channels,
    warn,
)
from emg_ros_plugins.formats.assembly import Assembler
from emg_ros_plugins.formats.columns import assign_roles
from emg_ros_plugins.formats.stored import NpyFile, Variable, loaded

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
        with path.open("rb") as file:
            array = NpyFile(file, path.stat().st_size, packed=False).view()
            if array.dtype.names and array.ndim == 1:
                yield from read_fields(path, array, options)
                return
            array = oriented(array, path)
            width = math.prod(array.shape[1:])
            blocks = (part.reshape(len(part), width).T for part in in_blocks(array, width))
            yield from _read_columns(path, [""] * width, [True] * width, blocks, options)


def in_blocks(array: Variable, width: int) -> Iterator[Array]:
    """The rows of an array, as many at a time as make a block of `width` columns."""
    rows = block_rows(width)
    return (array[start : start + rows] for start in range(0, len(array), rows))


def read_fields(
    path: Path, array: Variable, options: ReadOptions, rate: float | None = None, unit: str = ""
) -> Iterator[Recording]:
    """Read an array whose named fields are the columns."""
    names = list(array.dtype.names or ())
    if nested := [name for name in names if array.dtype[name].shape]:
        raise EmgError(f"its field {nested[0]} is itself an array; save one field a channel")
    numeric = [array.dtype[name].kind in NUMERIC_KINDS for name in names]
    parts = in_blocks(array, max(len(names), array.dtype.itemsize // 8))
    blocks = ([part[name] for name in names] for part in parts)
    return _read_columns(path, names, numeric, blocks, options, rate, unit)


def time_by_channels(array: Array, where: object) -> Array:
    """Check that an array is a matrix of numbers, and put its longer side first."""
    array = loaded(oriented(array, where))
    return array[:, None] if array.ndim == 1 else array


def oriented(array: Variable, where: object) -> Variable:
    """As `time_by_channels`, but it reads nothing, and a vector stays one."""
    if array.dtype.kind not in NUMERIC_KINDS or array.ndim not in (1, 2):
        raise EmgError(
            f"expected (time, channels) numbers, but found {array.dtype} of the shape {array.shape}"
        )
    if array.ndim == 2 and 0 < len(array) < array.shape[1]:
        warn(f"{where} has the shape {array.shape}, and is read as (channels, time)")
        array = array.transpose()
    if array.ndim == 2 and array.shape[1] > MAX_COLUMNS:
        check_channels(array.shape[1])
    return array


def _read_columns(
    path: Path,
    names: Sequence[str],
    numeric: Sequence[bool],
    blocks: Iterable[Array | Sequence[Array]],
    options: ReadOptions,
    rate: float | None = None,
    unit: str = "",
) -> Iterator[Recording]:
    roles = assign_roles(names, numeric, options, path)
    assembler = Assembler(path, names, roles, options, rate, unit)
    for columns in blocks:
        yield from assembler.blocks(
            np.stack([columns[n] for n in roles.channels], axis=1),
            None if roles.time is None else columns[roles.time].astype(float),
            None if roles.label is None else columns[roles.label],
            None if roles.repetition is None else columns[roles.repetition],
        )
