"""Limits on what a compressed bag unpacks to, which `rosbags` does not have."""

from __future__ import annotations

import bz2
import functools
import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from emg_ros.recordings.limits import SMALL_BYTES, check_unpacked
from emg_ros.support.errors import EmgError

BLOCK_BYTES = 2**24


def check_packed_files(folder: Path) -> None:
    """Refuse a bag whose files, packed as a whole, would fill the disk."""
    for path in folder.glob("*.zstd"):
        size = 0
        with _zstd().open(path) as file:
            while block := file.read(BLOCK_BYTES):
                check_unpacked(size := size + len(block), path.stat().st_size)


def limit_chunks(reader: Any) -> None:
    """Make an open ROS 1 reader refuse a chunk that unpacks to too much."""
    import lz4.frame

    kinds = {
        bz2.decompress: bz2.BZ2Decompressor,
        lz4.frame.decompress: lz4.frame.LZ4FrameDecompressor,
    }
    for place, chunk in reader.chunks.items():
        if kind := kinds.get(chunk.decompressor):
            reader.chunks[place] = chunk._replace(decompressor=functools.partial(_unpack, kind))


def message_unpacker(reader: Any) -> Callable[[bytes], bytes] | None:
    """Take over the unpacking from an open ROS 2 reader whose messages are packed one by one."""
    if reader.compression_mode != "message":
        return None
    reader.storage.metadata = reader.storage.metadata._replace(compression_mode=None)
    return functools.partial(_unpack, _zstd().ZstdDecompressor)


def _unpack(kind: Callable[[], Any], data: bytes) -> bytes:
    unpacked = kind().decompress(data, SMALL_BYTES + 1)
    if len(unpacked) > SMALL_BYTES:
        raise EmgError(
            f"a chunk or message unpacks to more than the limit of {SMALL_BYTES >> 20} MiB"
        )
    return unpacked


def _zstd() -> Any:
    new = sys.version_info >= (3, 14)
    return importlib.import_module("compression.zstd" if new else "backports.zstd")
