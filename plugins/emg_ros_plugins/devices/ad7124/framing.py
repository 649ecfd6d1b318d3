"""The two things a board may send: checked binary frames, or lines of numbers.

A frame is `a5 5a`, a counter (u16), the number of channels (u8), a status (u8), a 24-bit code
for each channel, and a CRC (u16) of everything after the sync word. All are big-endian.
`firmware/emg_frame.h` is the encoder for firmware.
"""

from __future__ import annotations

import binascii
import math
import re
import struct
from collections import Counter
from collections.abc import Sequence

import numpy as np

from emg_ros_plugins.devices.ad7124.chip import MAX_CHANNELS, MAX_CODE
from emg_ros_plugins.devices.backlog import Backlog

SYNC = b"\xa5\x5a"
_HEADER = struct.Struct(">HBB")
_FAULTS = 0x03
"""Status bit 0 is the converter's error flag, and bit 1 a missed conversion."""
_MAX_LINE = 1024
_LINES_TO_LEARN = 5


def frame_bytes(channels: int) -> int:
    return len(SYNC) + _HEADER.size + 3 * channels + 2


def _crc(body: bytes) -> bytes:
    """CRC-16/CCITT-FALSE."""
    return binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "big")


def encode_frame(counter: int, codes: Sequence[int], status: int = 0) -> bytes:
    body = _HEADER.pack(counter % 2**16, len(codes), status)
    body += b"".join(code.to_bytes(3, "big") for code in codes)
    return SYNC + body + _crc(body)


class FrameParser:
    """Finds frames among any bytes, and queues their codes."""

    whole_numbers = True

    def __init__(self) -> None:
        self.backlog = Backlog()
        self.channels = 0
        """Set by the first good frame."""
        self._buffer = b""
        self._counter: int | None = None

    @property
    def bytes_per_scan(self) -> float:
        return frame_bytes(self.channels)

    def feed(self, data: bytes) -> None:
        buffer, position = self._buffer + data, 0
        while (start := buffer.find(SYNC, position)) >= 0 and start + 6 <= len(buffer):
            counter, channels, status = _HEADER.unpack_from(buffer, start + 2)
            end, position = start + frame_bytes(channels), start + 1
            if not 0 < channels <= MAX_CHANNELS or self.channels not in (0, channels):
                continue
            if end > len(buffer):
                break
            if _crc(buffer[start + 2 : end - 2]) == buffer[end - 2 : end]:
                self._accept(counter, status, buffer[start + 6 : end - 2])
                position = end
        # With no sync word in sight, the last byte may still be the first half of one.
        self._buffer = buffer[start if start >= 0 else max(position, len(buffer) - 1) :]

    def _accept(self, counter: int, status: int, codes: bytes) -> None:
        step = 1 if self._counter is None else (counter - self._counter) % 2**16
        self._counter, self.channels = counter, len(codes) // 3
        if step == 0:
            return
        # A counter that goes back is a board that has restarted.
        self.backlog.lose(step - 1 if step < 2**15 else 1)
        if status & _FAULTS:
            self.backlog.lose(1)
        else:
            values = [int.from_bytes(codes[i : i + 3], "big") for i in range(0, len(codes), 3)]
            self.backlog.add(np.array([values], dtype=float))


class LineParser:
    """Queues lines such as `512,498,530` or `a:0.1 b:0.2`. Any other line is a lost sample."""

    def __init__(self) -> None:
        self.backlog = Backlog()
        self.channels = 0
        """Set once a few lines agree."""
        self.whole_numbers = True
        """Whether the first lines could all be codes."""
        self.largest = 0.0
        """The largest number in the first lines."""
        self.bytes_per_scan = 0.0
        self._buffer = b""
        self._first_lines: list[bytes] = []

    def feed(self, data: bytes) -> None:
        *lines, rest = re.split(rb"[\r\n]", self._buffer + data)
        self._buffer = rest if len(rest) <= _MAX_LINE else b"?"
        for line in filter(None, lines):
            if self.channels:
                self._accept(line)
            else:
                self._learn(line)

    def _learn(self, line: bytes) -> None:
        lines = self._first_lines = [*self._first_lines[-2 * _LINES_TO_LEARN :], line]
        width, count = Counter(len(_values(line)) for line in lines).most_common(1)[0]
        if not width or count < _LINES_TO_LEARN:
            return
        good = [line for line in lines if len(_values(line)) == width]
        self.channels = width
        self.bytes_per_scan = min(map(len, good[1:])) + 1
        self.whole_numbers = not any(re.search(rb"[-+.]", line) for line in good)
        self.largest = max(max(_values(line)) for line in good)
        # The port may have opened in the middle of the first number.
        first, second = (len(re.split(rb"[,;\s]", line)[0]) for line in good[:2])
        for line in lines[lines.index(good[0]) + (first < second) :]:
            self._accept(line)

    def _accept(self, line: bytes) -> None:
        values = _values(line)
        if len(values) == self.channels:
            self.backlog.add(np.array([values]))
        else:
            self.backlog.lose(1)


def _values(line: bytes) -> list[float]:
    cells = re.split(rb"\s*[,;]\s*|\s+", re.sub(rb"[A-Za-z]\w*:\s*", b"", line).strip(b" \t,;"))
    try:
        values = [float(cell) for cell in cells]
    except ValueError:
        return []
    return values if all(math.fabs(value) <= MAX_CODE for value in values) else []
