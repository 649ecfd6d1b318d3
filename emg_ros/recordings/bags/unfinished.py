"""Reading an MCAP file whose recorder never wrote the index, up to its last whole record."""

from __future__ import annotations

import io
import struct
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from rosbags.interfaces import Connection, MessageDefinition, MessageDefinitionFormat
from rosbags.rosbag2.storage_mcap import decompress

from emg_ros.recordings.limits import check_loadable, check_unpacked

MAGIC = b"\x89MCAP0\r\n"
_SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _DATA_END = 0x03, 0x04, 0x05, 0x06, 0x0F


def is_finished(path: Path) -> bool:
    with path.open("rb") as file:
        return file.seek(max(len(MAGIC), path.stat().st_size - 8)) > 0 and file.read() == MAGIC


def check_chunks(path: Path) -> None:
    """Refuse a file whose chunks say that they unpack to too much."""
    total, size = 0, path.stat().st_size
    with path.open("rb") as file:
        position = file.seek(len(MAGIC))
        while len(start := file.read(33)) == 33 and start[0] not in (0, _DATA_END):
            operation, length, unpacked = struct.unpack("<BQ16xQ", start)
            position += 9 + length
            if position > size:
                return
            if operation == _CHUNK:
                check_loadable(unpacked)
                check_unpacked(total := total + unpacked, size)
            file.seek(position)


class UnfinishedMcap:
    """Offers what the readers of `rosbags` do: `connections` and `messages`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        schemas: dict[int, list[str]] = {}
        channels: dict[int, tuple[str, int]] = {}
        counts: Counter[int] = Counter()
        for operation, record in self._records():
            key = int.from_bytes(record[:2], "little")
            if operation == _SCHEMA:
                schemas[key] = _strings(record, 2, 3)
            elif operation == _CHANNEL:
                channels[key] = _strings(record, 4, 1)[0], int.from_bytes(record[2:4], "little")
            elif operation == _MESSAGE:
                counts[key] += 1
        extra: Any = None
        self.connections = []
        for key, (topic, schema) in channels.items():
            name, _, text = schemas.get(schema, ("", "", ""))
            definition = MessageDefinition(MessageDefinitionFormat.MSG, text)
            self.connections.append(
                Connection(key, topic, name, definition, "", counts[key], extra, self)
            )

    def messages(self, connections: Collection[Any]) -> Iterator[tuple[Any, int, bytes]]:
        wanted = {connection.id: connection for connection in connections}
        for operation, record in self._records():
            if operation == _MESSAGE:
                channel, _, logged = struct.unpack_from("<HIQ", record)
                if channel in wanted:
                    yield wanted[channel], logged, record[22:]

    def _records(self) -> Iterator[tuple[int, bytes]]:
        with self._path.open("rb") as file:
            file.seek(len(MAGIC))
            for operation, record in _whole_records(file, self._path.stat().st_size):
                if operation == _CHUNK:
                    content = _unpack_chunk(record)
                    yield from _whole_records(io.BytesIO(content), len(content))
                else:
                    yield operation, record


def _whole_records(file: BinaryIO, size: int) -> Iterator[tuple[int, bytes]]:
    while len(header := file.read(9)) == 9:
        operation, length = struct.unpack("<BQ", header)
        # A power cut can leave zeros where the last records should be.
        if operation in (0, _DATA_END) or file.tell() + length > size:
            return
        check_loadable(length)
        yield operation, file.read(length)


def _unpack_chunk(record: bytes) -> bytes:
    size, crc = struct.unpack_from("<QI", record, 16)
    check_loadable(size)
    compression = _strings(record, 28, 1)[0]
    return decompress(record[40 + len(compression) :], compression, size, crc)


def _strings(record: bytes, position: int, count: int) -> list[str]:
    texts = []
    for _ in range(count):
        end = position + 4 + int.from_bytes(record[position : position + 4], "little")
        texts.append(record[position + 4 : end].decode(errors="replace"))
        position = end
    return texts
