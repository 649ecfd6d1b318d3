"""Reading a ROS 1 bag whose recorder never wrote the index, up to its last whole message."""

from __future__ import annotations

import bz2
import io
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from rosbags.interfaces import Connection, MessageDefinition, MessageDefinitionFormat
from rosbags.typesys.msg import normalize_msgtype

from emg_ros.recordings.limits import check_loadable, check_unpacked
from emg_ros.support.errors import EmgError

MAGIC = b"#ROSBAG V2.0\n"
_MESSAGE, _CHUNK, _CONNECTION = b"\x02", b"\x05", b"\x07"
_LONGEST_HEADER = 2**16
Fields = dict[bytes, bytes]


class UnindexedBag:
    """Offers what the readers of `rosbags` do: `connections` and `messages`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        described: dict[int, tuple[bytes, Fields]] = {}
        counts: Counter[int] = Counter()
        for header, data in self._records():
            if header[b"op"] == _CONNECTION:
                described[_whole(header[b"conn"])] = header[b"topic"], _fields(data)
            elif header[b"op"] == _MESSAGE:
                counts[_whole(header[b"conn"])] += 1
        extra: Any = None
        self.connections = []
        for key, (topic, about) in described.items():
            kind = normalize_msgtype(about[b"type"].decode())
            text = about[b"message_definition"].decode()
            definition = MessageDefinition(MessageDefinitionFormat.MSG, text)
            self.connections.append(
                Connection(key, topic.decode(), kind, definition, "", counts[key], extra, self)
            )

    def messages(self, connections: Collection[Any]) -> Iterator[tuple[Any, int, bytes]]:
        wanted = {connection.id: connection for connection in connections}
        for header, data in self._records():
            if header[b"op"] == _MESSAGE and (key := _whole(header[b"conn"])) in wanted:
                time = header[b"time"]
                yield wanted[key], _whole(time[:4]) * 10**9 + _whole(time[4:]), data

    def _records(self) -> Iterator[tuple[Fields, bytes]]:
        with self._path.open("rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise EmgError(f"{self._path} is not of version 2.0; convert it with `rosbag fix`")
            for header, data in _whole_records(file, self._path.stat().st_size):
                if header[b"op"] != _CHUNK:
                    yield header, data
                elif data:
                    content = _unpacked(header, data)
                    yield from _whole_records(io.BytesIO(content), len(content))


def _whole(data: bytes) -> int:
    return int.from_bytes(data, "little")


def _fields(data: bytes) -> Fields:
    fields, position = {}, 0
    while position < len(data):
        end = position + 4 + _whole(data[position : position + 4])
        name, _, value = data[position + 4 : end].partition(b"=")
        fields[name], position = value, end
    return fields


def _whole_records(file: BinaryIO, size: int) -> Iterator[tuple[Fields, bytes]]:
    while 0 < (length := _whole(file.read(4))) <= _LONGEST_HEADER:
        header, length = _fields(file.read(length)), _whole(file.read(4))
        if header.get(b"op") == _CHUNK and header.get(b"compression") == b"none":
            continue  # Its records follow as they are, also where its length was never filled in.
        if b"op" not in header or file.tell() + length > size:
            return
        if header[b"op"] == _MESSAGE and not length and file.tell() == size:
            return  # The file ends within the length.
        check_loadable(length)
        yield header, file.read(length)


def _unpacked(header: Fields, data: bytes) -> bytes:
    import lz4.frame

    size = _whole(header[b"size"])
    check_unpacked(size, len(data))
    check_loadable(size)
    if header[b"compression"] == b"bz2":
        return bz2.BZ2Decompressor().decompress(data, size)
    return lz4.frame.LZ4FrameDecompressor().decompress(data, size)
