"""A session with the Trigno Control Utility."""

from __future__ import annotations

import contextlib
import re
import select
import socket
import time
from typing import Literal

from emg_ros.contracts import Chunk, Device, DeviceError, StreamInfo
from emg_ros.recordings.choices import RATE_TOLERANCE, as_ranges, warn
from emg_ros.recordings.choices import select as choose
from emg_ros.support.errors import EmgError
from emg_ros_plugins.devices.trigno.commands import REFUSALS, CommandChannel, connect, receive
from emg_ros_plugins.devices.trigno.rows import SLOTS, RowDecoder

COMMAND_PORT = 50040
_PORT_OFFSET = {"legacy": 1, "avanti": 3}
_LEGACY_TYPES = ("A", "D")
_FRAME_SECONDS = 0.0135
_ZEROS_SECONDS = 1.8
_SETTINGS = ("ENDIAN LITTLE", "TRIGGER START OFF", "TRIGGER STOP OFF")


class Trigno(Device):
    """Delsys Trigno through the Trigno Control Utility. The source is HOST[:COMMAND_PORT]."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        sensors: str = "",
        family: Literal["avanti", "legacy"] | None = None,
    ) -> None:
        found = re.fullmatch(r"(?:\[(.+)\]|([^:\s/]*))(?::(\d{1,5}))?", source)
        if not found or not 0 < int(found[3] or COMMAND_PORT) <= 65535 - 4:
            raise EmgError(f"the source must be HOST or HOST:COMMAND_PORT, not '{source}'")
        self._host, self._port = found[1] or found[2] or "localhost", int(found[3] or COMMAND_PORT)
        self._given_rate, self._family = rate, family
        self._sensors = [n + 1 for n in choose([""] * SLOTS, sensors, "sensors")] if sensors else []
        self._commands: CommandChannel | None = None
        self._data: socket.socket | None = None

    def open(self) -> StreamInfo:
        self._commands = commands = CommandChannel(connect(self._host, self._port))
        commands.reply()  # The greeting.
        commands.ask("MASTER")
        if commands.ask("BACKWARDS COMPATIBILITY OFF") == "CANNOT COMPLETE":
            # A client that was killed has left it streaming.
            commands.send("STOP")
            with contextlib.suppress(DeviceError):
                commands.reply()
            commands.ask("BACKWARDS COMPATIBILITY OFF")
        for setting in _SETTINGS:
            commands.ask(setting)
        family, sensors, columns = self._find_sensors(commands)
        self._rate = self._find_rate(commands, family)
        # After a drop, a channel must not come to mean another muscle.
        self._family, self._sensors = family, sensors
        self._rows = RowDecoder(columns)
        self._data = connect(self._host, self._port + _PORT_OFFSET[family])
        commands.send("START")  # Not every version replies, so the data is the proof.
        name = f"Trigno {self._host}:{self._port}, sensors {as_ranges(n - 1 for n in sensors)}"
        return StreamInfo(self._rate, len(columns), "V", name, max_lag=0.1)

    def read(self, timeout: float) -> Chunk | None:
        assert self._commands and self._data
        deadline = time.monotonic() + timeout
        while not self._rows.backlog and (remaining := deadline - time.monotonic()) > 0:
            ready, _, _ = select.select([self._data, self._commands.link], [], [], remaining)
            if self._data in ready:
                self._rows.feed(receive(self._data))
            elif ready and b"CANNOT" in receive(self._commands.link):
                raise DeviceError(
                    "the Trigno Control Utility refuses to start; close its other clients"
                )
            if self._rows.empty_rows > _ZEROS_SECONDS * self._rate:
                raise DeviceError(
                    "the Trigno data port sends only zeros; check that the sensors are on and in "
                    "range, or try the other port with --option family=avanti or family=legacy"
                )
        return self._rows.backlog.take()

    def close(self) -> None:
        if self._commands:
            for command in ("STOP", "QUIT") if self._data else ("QUIT",):
                with contextlib.suppress(DeviceError, OSError):
                    self._commands.send(command)
                    self._commands.reply(timeout=0.5)
            self._commands.link.close()
        if self._data:
            self._data.close()
        self._commands = self._data = None

    def _find_sensors(
        self, commands: CommandChannel
    ) -> tuple[Literal["avanti", "legacy"], list[int], list[int]]:
        """Return the family whose port to read, its EMG sensors, and their columns."""
        columns: dict[int, range] = {}
        legacy = set()
        for sensor in self._sensors or range(1, SLOTS + 1):
            paired = commands.ask(f"SENSOR {sensor} PAIRED?")
            if paired in REFUSALS and not self._sensors:
                raise EmgError(
                    "this Trigno Control Utility does not list its sensors; "
                    "name them, as in --option sensors=1-4"
                )
            if paired == "NO" or commands.ask(f"SENSOR {sensor} ACTIVE?") == "NO":
                if self._sensors:
                    raise DeviceError(f"the Trigno sensor {sensor} is off or unpaired; turn it on")
                continue
            if commands.ask(f"SENSOR {sensor} TYPE?") in _LEGACY_TYPES:
                legacy.add(sensor)
            count = commands.number(f"SENSOR {sensor} EMGCHANNELCOUNT?")
            first = int(commands.number(f"SENSOR {sensor} STARTINDEX?") or sensor) - 1
            if count != 0:
                columns[sensor] = range(first, first + int(count or 1))
        if not columns:
            raise DeviceError("no Trigno EMG sensor is active; undock the sensors and pair them")
        family = self._family or ("legacy" if legacy >= set(columns) else "avanti")
        sensors = [n for n in columns if (n in legacy) == (family == "legacy")] or list(columns)
        if left_out := [n - 1 for n in columns if n not in sensors]:
            warn(f"the Trigno sensors {as_ranges(left_out)} use another port and are left out")
        chosen = [column for sensor in sensors for column in columns[sensor]]
        if not chosen or min(chosen) < 0 or max(chosen) >= SLOTS:
            raise DeviceError(
                "the Trigno Control Utility names slots that do not exist; restart it"
            )
        return family, sensors, chosen

    def _find_rate(self, commands: CommandChannel, family: str) -> float:
        rate, given = None, self._given_rate
        if commands.ask("BACKWARDS COMPATIBILITY?") == "YES":
            # In this mode the ports have fixed rates, whatever the queries say.
            upsampling = commands.ask("UPSAMPLING?").endswith(("ON", "YES"))
            rate = (27 if upsampling else 26 if family == "legacy" else 15) / _FRAME_SECONDS
        elif samples := commands.number("MAX SAMPLES EMG?"):
            rate = samples / (commands.number("FRAME INTERVAL?") or _FRAME_SECONDS)
        if rate and given and abs(given / rate - 1) > RATE_TOLERANCE:
            raise EmgError(f"--rate {given:g} contradicts the Trigno, which runs at {rate:.7g} Hz")
        if settled := rate or given:
            return round(settled, 6)
        raise EmgError("this Trigno Control Utility does not tell its rate; give it with --rate")
