"""A BLED112 dongle with a Myo in range, on a pseudo-terminal."""

from __future__ import annotations

import struct
import time
import uuid

from emg_ros.plugin import Chunk, Emulator, Endpoint, StreamInfo
from emg_ros_plugins.devices.emulators.band import ADDRESS, VALUES, Band
from emg_ros_plugins.devices.emulators.terminal import Terminal
from emg_ros_plugins.devices.myo import bgapi, protocol
from emg_ros_plugins.devices.myo.bgapi import Packet

_OCTETS = bytes.fromhex(ADDRESS.replace(":", ""))[::-1]
_ADVERTISED = b"\x02\x01\x06\x11\x06" + uuid.UUID(protocol.CONTROL_SERVICE).bytes[::-1]
_OK, _WRONG_STATE, _NOT_CONNECTED = b"\0\0", b"\x81\x01", b"\x86\x01"
_TIMED_OUT, _ENDED_BY_HOST = b"\x08\x02", b"\x16\x02"


class DongleEmulator(Emulator):
    """A Myo behind its USB dongle."""

    packet = 2

    def __init__(
        self, sleep_after: float = 30.0, doubled: bool = False, envelope: bool = False
    ) -> None:
        self.band = Band(sleep_after, doubled, envelope)
        self._terminal: Terminal | None = None
        self._parser = bgapi.Parser()
        self._scanning = False
        self._advertised_at = 0.0

    def open(self, signal: StreamInfo) -> Endpoint:
        self.band.check(signal)
        self._terminal = Terminal()
        return Endpoint(str(self._terminal.path))

    def serve(self, timeout: float) -> bool:
        assert self._terminal
        for command in self._parser.feed(self._terminal.read(timeout)):
            self._answer(command)
        if self.band.sleepy:
            self.drop()
        now = time.monotonic()
        if self._scanning and not self.band.connected and now - self._advertised_at > 0.1:
            self._advertised_at = now
            sender = struct.pack("<bB6sBBB", -50, 0, _OCTETS, 0, 255, len(_ADVERTISED))
            self._event(bgapi.ADVERTISEMENT, sender + _ADVERTISED)
        return self.band.streaming

    def send(self, chunk: Chunk) -> None:
        for handle, payload in self.band.notifications(chunk):
            self._value(handle, 1, payload)

    def drop(self) -> None:
        self.band.link(False)
        self._event(bgapi.DISCONNECTED, b"\0" + _TIMED_OUT)

    def close(self) -> None:
        if self._terminal:
            self._terminal.close()
        self._terminal = None

    def _answer(self, command: Packet) -> None:
        code, payload = command.code, command.payload
        if code in (bgapi.SCAN, bgapi.END):
            changed, self._scanning = self._scanning != (code == bgapi.SCAN), code == bgapi.SCAN
            self._write(Packet(code, _OK if changed else _WRONG_STATE))
        elif code == bgapi.CONNECT:
            self._write(Packet(code, (_WRONG_STATE if self._scanning else _OK) + b"\0"))
            if payload[:6] == _OCTETS and not self._scanning and not self.band.connected:
                self.band.link(True)
                self._event(bgapi.STATUS, struct.pack("<BB6sB3HB", 0, 5, _OCTETS, 0, 6, 64, 0, 255))
        elif code in (bgapi.DISCONNECT, bgapi.READ, bgapi.WRITE):
            linked = self.band.connected and payload[:1] == b"\0"
            self._write(Packet(code, payload[:1] + (_OK if linked else _NOT_CONNECTED)))
            if linked:
                self._act_on_link(code, int.from_bytes(payload[1:3], "little"), payload[4:])
        else:
            self._write(Packet(code))

    def _act_on_link(self, code: bgapi.Code, handle: int, value: bytes) -> None:
        if code == bgapi.DISCONNECT:
            self.band.link(False)
            self._event(bgapi.DISCONNECTED, b"\0" + _ENDED_BY_HOST)
        elif code == bgapi.READ:
            self._value(handle, 0, VALUES.get(handle, b""))
        else:
            if handle == protocol.COMMAND.handle:
                self.band.command(value)
            elif value == b"\x01\x00":
                self.band.subscribed.add(handle - 1)
            self._event(bgapi.FINISHED, struct.pack("<BHH", 0, 0, handle))

    def _value(self, handle: int, kind: int, value: bytes) -> None:
        self._event(bgapi.VALUE, struct.pack("<BHBB", 0, handle, kind, len(value)) + value)

    def _event(self, code: bgapi.Code, payload: bytes) -> None:
        self._write(Packet(code, payload, event=True))

    def _write(self, packet: Packet) -> None:
        assert self._terminal
        self._terminal.write(packet.encode())
