"""Opening files of named arrays. A field of a struct or a group is named `struct.field`."""

from __future__ import annotations

import contextlib
import math
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from emg_ros.plugin import Array, EmgError, check_loadable, check_unpacked
from emg_ros_plugins.formats.libraries import library
from emg_ros_plugins.formats.stored import NpyFile, Stored, Variable

Variables = dict[str, Variable]
HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"
_MAT_HEADER, _MAT_COMPRESSED = 128, 15
_MAX_CELLS = 4096


@contextlib.contextmanager
def open_npz(path: Path) -> Iterator[Variables]:
    with zipfile.ZipFile(path) as archive, contextlib.ExitStack() as files:
        members = archive.infolist()
        check_unpacked(sum(member.file_size for member in members), path.stat().st_size)
        yield {
            member.filename.removesuffix(".npy"): NpyFile(
                files.enter_context(archive.open(member)), member.file_size, packed=True
            ).view()
            for member in members
            if member.filename.endswith(".npy")
        }


@contextlib.contextmanager
def open_matlab(path: Path) -> Iterator[Variables]:
    from scipy.io import loadmat, whosmat

    with path.open("rb") as file:
        start = file.read(512 + len(HDF5_MAGIC))
    if HDF5_MAGIC in (start[: len(HDF5_MAGIC)], start[512:]):  # Version 7.3.
        with open_hdf5(path) as variables:
            yield variables
        return
    unpacked = _unpacked_size(path)
    check_unpacked(unpacked, path.stat().st_size)
    check_loadable(max(unpacked, 8 * sum(math.prod(shape) for _, shape, _ in whosmat(path))))
    yield dict(_flattened(loadmat(path, simplify_cells=True)))


def _unpacked_size(path: Path) -> int:
    """What the packed variables say of their size. SciPy does not tell that of a struct."""
    total = 0
    with path.open("rb") as file:
        order = {b"IM": "<", b"MI": ">"}.get(file.read(_MAT_HEADER)[-2:])
        while order and len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            end = file.tell() + size
            if kind == _MAT_COMPRESSED:
                inner = zlib.decompressobj().decompress(file.read(min(size, 1024)), 8)
                size = struct.unpack(f"{order}II", inner)[1]
            elif not size:
                break
            total += size
            file.seek(end)
    return total


def _flattened(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__") and not isinstance(value, list):
            yield prefix + name, np.asarray(value)


@contextlib.contextmanager
def open_hdf5(path: Path) -> Iterator[Variables]:
    """An attribute is a field of what it belongs to. Links to other files are not followed."""
    h5py = library("h5py")
    variables: Variables = {}
    sizes = []

    def visit(name: str, item: Any) -> None:
        name = name.replace("/", ".")
        if name.startswith("#"):
            return  # MATLAB keeps the contents of cells there.
        if isinstance(item, h5py.Dataset) and item.shape is not None:
            if item.external or item.is_virtual:
                raise EmgError(f"{name} is kept in other files, which are not opened; copy it in")
            sizes.append(math.prod(item.shape) * item.dtype.itemsize)
            check_unpacked(sum(sizes), path.stat().st_size)
            check_loadable(math.prod(item.chunks or ()) * item.dtype.itemsize)
            variables[name] = _dataset(item)
        for key in item.attrs:
            if not key.startswith("MATLAB_"):
                with contextlib.suppress(OSError, TypeError):  # A type that NumPy lacks.
                    variables[f"{name}.{key}".lstrip(".")] = np.squeeze(item.attrs[key])

    with h5py.File(path, "r") as file:
        visit("", file)
        file.visititems(visit)
        yield variables


def _dataset(item: Any) -> Variable:
    kind = item.attrs.get("MATLAB_class", b"")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    if item.attrs.get("MATLAB_empty"):
        return np.array([])
    if kind == "char":
        return _text(item)
    if kind == "cell" and item.size <= _MAX_CELLS:
        cells = [item.file[reference] for reference in item[()].ravel()]
        return np.array([str(_text(cell)) for cell in cells if _is_short_text(cell)])
    axes = [axis for axis, length in enumerate(item.shape) if length != 1]
    if not axes:
        return np.squeeze(np.asarray(item[()]))
    # MATLAB stores its arrays column by column.
    return Stored(item, axes[::-1] if kind else axes)


def _is_short_text(cell: Any) -> bool:
    return cell.attrs.get("MATLAB_class") in (b"char", "char") and cell.size <= _MAX_CELLS


def _text(item: Any) -> Array:
    """Each row of a MATLAB array of characters."""
    check_loadable(8 * item.size)
    rows = np.atleast_2d(item[()].T).astype("<u2")
    return np.squeeze([row.tobytes().decode("utf-16-le", "replace").strip() for row in rows])
