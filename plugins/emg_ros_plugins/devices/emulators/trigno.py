"""The Trigno Control Utility, as a TCP server on loopback."""

from __future__ import annotations

import contextlib
import re
import select
import socket
from collections import deque

import numpy as np

from emg_ros.contracts import Chunk, StreamInfo
from emg_ros.contracts.emulator import Emulator, Endpoint
from emg_ros.support.errors import EmgError

VOLTS_PER_COUNT = 2.0**-17
_HOST = "127.0.0.1"
_END = b"\r\n\r\n"
_GREETING = b"Delsys Trigno System Digital Protocol Version 3.6.0 "
_SETTING = re.compile(r"ENDIAN LITTLE|(TRIGGER (START|STOP)|BACKWARDS COMPATIBILITY) O(N|FF)")


class TrignoEmulator(Emulator):
    """A Trigno base station with one Avanti sensor for each channel. Port 0 takes any free one."""

    def __init__(self, port: int = 50040) -> None:
        if not 0 <= port <= 65535 - 4:
            raise EmgError(f"port must be from 0 to {65535 - 4}, not {port}")
        self.commands: deque[str] = deque(maxlen=1000)
        self._port = port
        self._listeners: list[socket.socket] = []
        self._clients: dict[socket.socket, bytes] = {}
        self._readers: list[socket.socket] = []
        self._streaming, self._compatible = False, True

    def open(self, signal: StreamInfo) -> Endpoint:
        if signal.channels > 16:
            raise EmgError(f"a Trigno has 16 channels, but the signal has {signal.channels}")
        self._signal = signal
        for _ in range(1 if self._port else 20):
            try:
                self._listeners = [socket.create_server((_HOST, self._port))]
                port = self._listeners[0].getsockname()[1]
                self._listeners.append(socket.create_server((_HOST, port + 3)))
                return Endpoint(f"{_HOST}:{port}")
            except (OSError, OverflowError):
                self.close()
        raise EmgError(
            f"port {self._port} or {self._port + 3} is in use; --option port=0 takes free ones"
        )

    def serve(self, timeout: float) -> bool:
        # The data port comes first, so that a reader is known before its START is.
        watched = [*reversed(self._listeners), *self._clients]
        for ready in select.select(watched, [], [], timeout)[0]:
            if ready in self._clients:
                self._talk(ready)
                continue
            link, _ = ready.accept()
            link.settimeout(2.0)
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if ready is self._listeners[1]:
                self._readers.append(link)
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
        rows = np.zeros((chunk.lost + len(volts), 16), "<f4")
        rows[chunk.lost :, : volts.shape[1]] = np.nan_to_num(volts)
        for reader in list(self._readers):
            try:
                reader.sendall(rows.tobytes())
            except OSError:
                self._readers.remove(reader)
                reader.close()

    def drop(self) -> None:
        """Like the real utility, it goes on streaming until it is told to stop."""
        for link in (*self._clients, *self._readers):
            link.close()
        self._clients, self._readers = {}, []

    def close(self) -> None:
        self.drop()
        while self._listeners:
            self._listeners.pop().close()

    def _talk(self, client: socket.socket) -> None:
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
        if command == "STOP":
            self._streaming = False
            return "OK"
        if command == "START" or _SETTING.fullmatch(command):
            if self._streaming:
                return "CANNOT COMPLETE"
            self._streaming = command == "START"
            if command.startswith("BACKWARDS"):
                self._compatible = command.endswith("ON")
            return "OK"
        # The real frame is always 13.5 ms; this one stretches, to play a recording of any rate.
        samples = max(1, round(self._signal.rate * 0.0135))
        replies = {
            "MASTER": "NEW MASTER",
            "MASTER?": "YES",
            "QUIT": "BYE",
            "ENDIANNESS?": "LITTLE",
            "UPSAMPLING?": "UPSAMPLING ON",
            "BACKWARDS COMPATIBILITY?": "YES" if self._compatible else "NO",
            "MAX SAMPLES EMG?": str(samples),
            "FRAME INTERVAL?": f"{samples / self._signal.rate:.15g}",
        }
        if sensor := re.fullmatch(r"SENSOR ([1-9]|1[0-6]) (.*)", command):
            command, replies = sensor[2], {"PAIRED?": "NO", "ACTIVE?": "NO"}
            if int(sensor[1]) <= self._signal.channels:
                replies = {"PAIRED?": "YES", "ACTIVE?": "YES", "TYPE?": "O", "MODE?": "40"}
                replies |= {"EMGCHANNELCOUNT?": "1", "STARTINDEX?": sensor[1]}
        return replies.get(command, "INVALID COMMAND")
