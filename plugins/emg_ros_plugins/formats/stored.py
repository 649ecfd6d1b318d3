"""Arrays that stay in their file, and are read a block of rows at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import IO, Any

import numpy as np

from emg_ros.plugin import Array, EmgError, check_loadable


class Stored:
    """A view of an HDF5 dataset or an `NpyFile`, with as much of an array's manner as is needed."""

    def __init__(self, source: Any, axes: Sequence[int]) -> None:
        """`axes` are those of the source that show, rising or falling. The others have length 1."""
        self._source, self._axes = source, list(axes)
        self.shape: tuple[int, ...] = tuple(source.shape[axis] for axis in axes)
        self.dtype: np.dtype[Any] = source.dtype
        self.ndim, self.size = len(self.shape), math.prod(self.shape)

    def __len__(self) -> int:
        return self.shape[0]

    def transpose(self) -> Stored:
        return Stored(self._source, self._axes[::-1])

    def __getitem__(self, rows: slice) -> Array:
        key = [slice(None)] * len(self._source.shape)
        key[self._axes[0]] = rows
        part = np.asarray(self._source[tuple(key)])
        part = part.reshape([part.shape[axis] for axis in sorted(self._axes)])
        return part.T if self._axes[0] > self._axes[-1] else part


Variable = Array | Stored


def loaded(array: Variable) -> Array:
    """The whole of it, in memory."""
    if not isinstance(array, Stored):
        return array
    check_loadable(array.size * max(8, array.dtype.itemsize))
    return array[:]


class NpyFile:
    """The array in an open `.npy` file, or in a member of an `.npz`, in the order of its bytes."""

    def __init__(self, file: IO[bytes], size: int, packed: bool) -> None:
        formats = np.lib.format
        try:
            old = formats.read_magic(file) == (1, 0)
            header = formats.read_array_header_1_0 if old else formats.read_array_header_2_0
            shape, self._fortran, self.dtype = header(file)
        except Exception as error:
            raise EmgError(f"it is truncated, or no plain array of numbers: {error}") from error
        if self.dtype.hasobject:
            raise EmgError(
                "it is no plain array of numbers, but holds a pickle, which is never run"
            )
        self.shape: tuple[int, ...] = shape[::-1] if self._fortran else shape
        self._file, self._start, self._packed = file, file.tell(), packed
        self._whole: Array | None = None
        if not self.dtype.itemsize or min(shape, default=0) < 0:
            raise EmgError(f"its header describes no array: {self.dtype} of the shape {shape}")
        if self._start + math.prod(shape) * self.dtype.itemsize > size:
            raise EmgError(f"it is truncated: its header promises the shape {shape}")

    def view(self) -> Variable:
        if not self.shape:
            return self._read(0, 1).reshape(())
        stored = Stored(self, range(len(self.shape)))
        return stored.transpose() if self._fortran else stored

    def __getitem__(self, key: tuple[slice, ...]) -> Array:
        spans = [range(*part.indices(n)) for part, n in zip(key, self.shape, strict=True)]
        shape, row = [len(span) for span in spans], math.prod(self.shape[1:])
        if tuple(shape[1:]) == self.shape[1:]:
            return self._read(spans[0].start * row, math.prod(shape)).reshape(shape)
        if len(shape) == 2 and not self._packed:
            return np.stack([self._read(n * row + spans[1].start, shape[1]) for n in spans[0]])
        # Each step back in a packed file would unpack it again from its start.
        if self._whole is None:
            check_loadable(math.prod(self.shape) * self.dtype.itemsize)
            self._whole = self._read(0, math.prod(self.shape)).reshape(self.shape)
        return self._whole[key]

    def _read(self, first: int, count: int) -> Array:
        self._file.seek(self._start + first * self.dtype.itemsize)
        return np.frombuffer(self._file.read(count * self.dtype.itemsize), self.dtype, count)
