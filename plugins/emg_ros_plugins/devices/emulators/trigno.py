"""The Trigno Control Utility, as a TCP server on loopback."""

from __future__ import annotations

import contextlib
import re
import select
import socket
from collections import deque
from typing import Literal

import numpy as np

from emg_ros.plugin import Array, Chunk, EmgError, Emulator, Endpoint, StreamInfo
from emg_ros_plugins.devices.emulators.trigno_sensors import pair

VOLTS_PER_COUNT = 2.0**-17
_HOST = "127.0.0.1"
_END = b"\r\n\r\n"
_GREETING = b"Delsys Trigno System Digital Protocol Version 3.6.0 "
_SETTING = re.compile(
    r"(ENDIAN) (LITTLE|BIG)|(TRIGGER START|TRIGGER STOP|BACKWARDS COMPATIBILITY) (ON|OFF)"
)
_LEGACY_EMG, _LEGACY_AUXILIARY, _EMG, _AUXILIARY = 1, 2, 3, 4
_AUXILIARY_ROWS = 2


class TrignoEmulator(Emulator):
    """A Trigno base station, by default with an Avanti for each channel. Port 0 takes any."""

    def __init__(
        self, port: int = 50040, sensors: str = "", start_index: Literal[0, 1] = 0
    ) -> None:
        if not 0 <= port <= 65535 - 4:
            raise EmgError(f"port must be from 0 to {65535 - 4}, not {port}")
        self.commands: deque[str] = deque(maxlen=1000)
        self.settings = {
            "ENDIAN": "LITTLE",
            "TRIGGER START": "OFF",
            "TRIGGER STOP": "OFF",
            "BACKWARDS COMPATIBILITY": "ON",
        }
        """They outlast a connection."""
        self._port, self._kinds, self._base = port, sensors, start_index
        self._listeners: list[socket.socket] = []
        self._clients: dict[socket.socket, bytes] = {}  # The first is the master.
        self._asker: socket.socket | None = None
        self._readers: dict[socket.socket, int] = {}
        self._streaming, self._rows = False, 0

    def open(self, signal: StreamInfo) -> Endpoint:
        if signal.channels > 16:
            raise EmgError(f"a Trigno has 16 channels, but the signal has {signal.channels}")
        self._signal, self._slots = signal, pair(self._kinds, signal.channels)
        # The real frame is always 13.5 ms; this one stretches, to play a recording of any rate.
        self.packet = max(1, round(signal.rate * 0.0135))
        for _ in range(1 if self._port else 20):
            try:
                self._listeners = [socket.create_server((_HOST, self._port))]
                port = self._listeners[0].getsockname()[1]
                for offset in range(1, _AUXILIARY + 1):
                    self._listeners.append(socket.create_server((_HOST, port + offset)))
                return Endpoint(f"{_HOST}:{port}")
            except (OSError, OverflowError):
                self.close()
        raise EmgError(
            f"a port from {self._port} to {self._port + _AUXILIARY} is in use; "
            "--option port=0 takes free ones"
        )

    def serve(self, timeout: float) -> bool:
        # Data ports come first, so that a reader is known before its START is.
        watched = [*self._listeners[1:], *self._clients, self._listeners[0]]
        for ready in select.select(watched, [], [], timeout)[0]:
            if ready in self._clients:
                self._talk(ready)
                continue
            link, _ = ready.accept()
            link.settimeout(2.0)
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if offset := self._listeners.index(ready):
                self._readers[link] = offset
            else:
                self._clients[link] = b""
                with contextlib.suppress(OSError):
                    link.sendall(_GREETING + _END)
        return self._streaming

    def send(self, chunk: Chunk) -> None:
        volts = chunk.samples
        if self._signal.unit != "V":
            # Half a count keeps a quiet signal from reading as the zeros of a dropout.
            volts = (volts + 0.5) * VOLTS_PER_COUNT
        rows, used = np.zeros((chunk.lost + len(volts), 16)), 0
        frames = (self._rows + len(rows)) // self.packet - self._rows // self.packet
        self._rows += len(rows)
        auxiliary = np.zeros((frames * _AUXILIARY_ROWS, 16, 9))
        legacy = np.zeros(16, bool)
        for kind, column in self._slots.values():
            own = rows[chunk.lost :, column : column + kind.width]
            if kind.steady is None:
                own[:] = np.nan_to_num(volts[:, used : used + kind.width])
                used += kind.width
            else:
                own[:] = kind.steady
            auxiliary[:, column, : len(kind.auxiliary)] = [value for _, value in kind.auxiliary]
            legacy[column] = kind.type == "A"
        self._broadcast(_EMG, rows)
        self._broadcast(_AUXILIARY, auxiliary)
        self._broadcast(_LEGACY_EMG, rows * legacy)
        self._broadcast(_LEGACY_AUXILIARY, auxiliary[..., :3] * legacy[:, None])

    def drop(self) -> None:
        """Like the real utility, it goes on streaming until it is told to stop."""
        for link in (*self._clients, *self._readers):
            link.close()
        self._clients, self._readers = {}, {}

    def close(self) -> None:
        self.drop()
        while self._listeners:
            self._listeners.pop().close()

    def _broadcast(self, port: int, rows: Array) -> None:
        kind = "<f4" if self.settings["ENDIAN"] == "LITTLE" else ">f4"
        for reader in [reader for reader, own in self._readers.items() if own == port]:
            try:
                reader.sendall(rows.astype(kind).tobytes())
            except OSError:
                del self._readers[reader]
                reader.close()

    def _talk(self, client: socket.socket) -> None:
        self._asker = client
        with contextlib.suppress(OSError):
            if data := client.recv(4096):
                *packets, rest = (self._clients[client] + data).split(_END)
                self._clients[client] = rest[-4096:]
                for line in b"\r\n".join(packets).splitlines():
                    self.commands.append(line.decode("ascii", "replace").strip().upper())
                    client.sendall(self.reply(self.commands[-1]).encode() + _END)
                return
        del self._clients[client]
        client.close()

    def reply(self, command: str) -> str:
        master = self._asker is next(iter(self._clients), None)
        setting = _SETTING.fullmatch(command)
        if setting or command in ("START", "STOP"):
            if not master or (self._streaming and command != "STOP"):
                return "CANNOT COMPLETE"
            self._streaming = command == "START"
            if setting:
                self.settings[setting[1] or setting[3]] = setting[2] or setting[4]
            return "OK"
        if command == "MASTER" and self._asker:
            self._clients = {self._asker: b"", **self._clients}
        if sensor := re.fullmatch(r"SENSOR ([1-9]|1[0-6]) (.*)", command):
            if paired := self._slots.get(int(sensor[1])):
                return paired.reply(sensor[2], self._base, self._signal.rate)
            return "NO" if sensor[2] in ("PAIRED?", "ACTIVE?") else "INVALID COMMAND"
        now = self.settings
        replies = {
            "MASTER": "NEW MASTER",
            "MASTER?": "YES" if master else "NO",
            "QUIT": "BYE",
            "ENDIANNESS?": now["ENDIAN"],
            "TRIGGER?": f"START {now['TRIGGER START']} STOP {now['TRIGGER STOP']}",
            "UPSAMPLING?": "UPSAMPLING ON",
            "BACKWARDS COMPATIBILITY?": "YES" if now["BACKWARDS COMPATIBILITY"] == "ON" else "NO",
            "MAX SAMPLES EMG?": str(self.packet),
            "MAX SAMPLES AUX?": str(_AUXILIARY_ROWS),
            "FRAME INTERVAL?": f"{self.packet / self._signal.rate:.15g}",
        }
        return replies.get(command, "INVALID COMMAND")
