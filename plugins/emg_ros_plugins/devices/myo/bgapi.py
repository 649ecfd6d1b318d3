"""BGAPI, the serial protocol of the BLED112 dongle: type, length, class, id, payload."""

from __future__ import annotations

import struct
from typing import NamedTuple

Code = tuple[int, int]
DISCONNECT, READ, WRITE = (3, 0), (4, 4), (4, 5)
SCAN, CONNECT, END = (6, 2), (6, 3), (6, 4)
# Events.
STATUS, DISCONNECTED, FINISHED, VALUE, ADVERTISEMENT = (3, 0), (3, 4), (4, 1), (4, 5), (6, 0)

_EVENT = 0x80
_MAX_PAYLOAD, _MAX_CLASS, _MAX_ID = 64, 9, 32
# Where an event's array has its length byte, which must agree with the frame's own.
_ARRAY_AT = {VALUE: 4, ADVERTISEMENT: 10}


class Packet(NamedTuple):
    """A command, the response to one, or an event."""

    code: Code
    payload: bytes = b""
    event: bool = False

    def encode(self) -> bytes:
        return bytes([_EVENT if self.event else 0, len(self.payload), *self.code]) + self.payload


def connect(address: str) -> Packet:
    """Connect with a 7.5 ms interval, a 640 ms time-out and no latency."""
    octets = bytes.fromhex(address.replace(":", ""))[::-1]
    return Packet(CONNECT, octets + struct.pack("<B4H", 0, 6, 6, 64, 0))


def write(connection: int, handle: int, value: bytes) -> Packet:
    return Packet(WRITE, struct.pack("<BHB", connection, handle, len(value)) + value)


def address_text(octets: bytes) -> str:
    return octets[::-1].hex(":").upper()


class Parser:
    """Cuts bytes into packets. With no sync word, it skips whatever cannot be a header."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> list[Packet]:
        buffer, packets = self._buffer, []
        buffer += data
        while len(buffer) >= 4:
            kind, length, group, number = buffer[:4]
            if kind & ~_EVENT or length > _MAX_PAYLOAD or group > _MAX_CLASS or number > _MAX_ID:
                del buffer[0]
                continue
            if len(buffer) < 4 + length:
                break
            packet = Packet((group, number), bytes(buffer[4 : 4 + length]), bool(kind))
            at = _ARRAY_AT.get(packet.code) if packet.event else None
            if at is not None and (length <= at or packet.payload[at] != length - at - 1):
                del buffer[0]
                continue
            del buffer[: 4 + length]
            packets.append(packet)
        return packets
