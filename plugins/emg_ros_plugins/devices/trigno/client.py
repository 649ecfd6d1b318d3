"""A session with the Trigno Control Utility."""

from __future__ import annotations

import dataclasses
import re
import select
import socket
import time
from typing import Literal

import numpy as np

from emg_ros.plugin import (
    RATE_TOLERANCE,
    Chunk,
    Device,
    DeviceError,
    EmgError,
    Motion,
    StreamInfo,
    as_ranges,
    warn,
)
from emg_ros.plugin import select as choose
from emg_ros_plugins.devices.trigno.commands import CommandChannel, connect, receive
from emg_ros_plugins.devices.trigno.control import Control
from emg_ros_plugins.devices.trigno.inertial import MotionDecoder, has_imu
from emg_ros_plugins.devices.trigno.rows import SLOTS, RowDecoder
from emg_ros_plugins.devices.trigno.sensors import ColumnMap, Sensor, active_sensors

COMMAND_PORT = 50040
_PORT_OFFSET = {"legacy": 1, "avanti": 3}
_AUXILIARY_BLOCK = {"legacy": 3, "avanti": 9}
_FRAME_SECONDS = 0.0135
_ZEROS_SECONDS = 1.8
_MAPPING_SECONDS = 1.0


class Trigno(Device):
    """Delsys Trigno through the Trigno Control Utility. The source is HOST[:COMMAND_PORT]."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        sensors: str = "",
        family: Literal["avanti", "legacy"] | None = None,
        start_index: Literal[0, 1] | None = None,
        take_over: bool = False,
        imu: bool = True,
    ) -> None:
        found = re.fullmatch(r"(?:\[(.+)\]|([^:\s/]*))(?::(\d{1,5}))?", source)
        if not found or not 0 < int(found[3] or COMMAND_PORT) <= 65535 - 4:
            raise EmgError(f"the source must be HOST or HOST:COMMAND_PORT, not '{source}'")
        self._host, self._port = found[1] or found[2] or "localhost", int(found[3] or COMMAND_PORT)
        self._given_rate, self._family = rate, family
        self._sensors = [n + 1 for n in choose([""] * SLOTS, sensors, "sensors")] if sensors else []
        self._known_base: int | None = start_index
        self._control, self._imu = Control(take_over), imu
        self._commands: CommandChannel | None = None
        self._data: socket.socket | None = None
        self._auxiliary: socket.socket | None = None

    def open(self) -> StreamInfo:
        self._commands = commands = CommandChannel(connect(self._host, self._port))
        commands.reply()  # The greeting.
        self._control.take(commands)
        active = active_sensors(commands, self._sensors, self._stated_rate(commands) or 0.0)
        # The other port carries every type of sensor, but an old utility may not have it.
        family = self._family or ("legacy" if all(s.legacy for s in active) else "avanti")
        on_port = [sensor for sensor in active if sensor.legacy or family != "legacy"] or active
        self._chosen = self._choose(active, on_port)
        self._rate = self._find_rate(commands, family)
        self._map = ColumnMap(on_port, self._known_base)
        self._base: int | None = None
        self._unmapped, self._rows, self._motion = b"", RowDecoder([]), list[Motion]()
        # After a drop, a channel must not come to mean another muscle.
        self._sensors = [sensor.slot for sensor in self._chosen]
        self._data = connect(self._host, self._port + _PORT_OFFSET[family])
        if self._imu and (inertial := [sensor for sensor in on_port if has_imu(sensor)]):
            self._open_auxiliary(commands, inertial, family)
        self._control.start(commands)
        slots = as_ranges(slot - 1 for slot in self._sensors)
        name = f"Trigno {self._host}:{self._port}, sensors {slots}"
        return StreamInfo(self._rate, sum(s.count for s in self._chosen), "V", name, max_lag=0.1)

    def read(self, timeout: float) -> Chunk | None:
        assert self._commands and self._data
        links = [self._data, self._commands.link, *filter(None, [self._auxiliary])]
        deadline = time.monotonic() + timeout
        while not self._rows.backlog and (remaining := deadline - time.monotonic()) > 0:
            ready, _, _ = select.select(links, [], [], remaining)
            if self._data in ready:
                self._feed(receive(self._data))
            elif self._commands.link in ready and b"CANNOT" in receive(self._commands.link):
                raise DeviceError(
                    "the Trigno Control Utility refuses to start; close its other clients"
                )
            if self._auxiliary and self._auxiliary in ready:
                self._motion += self._inertial.feed(receive(self._auxiliary), self._base)
            if self._rows.empty_rows > _ZEROS_SECONDS * self._rate:
                raise _only_zeros()
        chunk = self._rows.backlog.take()
        if chunk is None:
            return None
        motion, self._motion = tuple(self._motion), []
        return dataclasses.replace(chunk, motion=motion)

    def close(self) -> None:
        if self._commands:
            self._control.release(self._commands)
            self._commands.link.close()
        for link in filter(None, (self._data, self._auxiliary)):
            link.close()
        self._commands = self._data = self._auxiliary = None

    def _choose(self, active: list[Sensor], on_port: list[Sensor]) -> list[Sensor]:
        """The sensors that are named, or else all that give raw EMG."""
        by_slot, chosen = {sensor.slot: sensor for sensor in active}, []
        for sensor in [by_slot[slot] for slot in self._sensors] or active:
            flaw = sensor.not_emg or ("" if sensor in on_port else "is not on the legacy port")
            if not flaw:
                chosen.append(sensor)
            elif self._sensors:
                raise DeviceError(f"the Trigno sensor {sensor.slot} {flaw}, so it gives no raw EMG")
            else:
                warn(f"the Trigno sensor {sensor.slot} {flaw}, and is left out")
        if not chosen:
            raise DeviceError(
                "no Trigno EMG sensor is active; undock and pair them, and choose a raw mode"
            )
        return chosen

    def _open_auxiliary(self, commands: CommandChannel, sensors: list[Sensor], family: str) -> None:
        try:
            self._auxiliary = connect(self._host, self._port + _PORT_OFFSET[family] + 1)
        except DeviceError as error:
            warn(f"the Trigno's IMUs are left out: {error}")
        rate = (commands.number("MAX SAMPLES AUX?") or 2) / _frame_seconds(commands)
        self._inertial = MotionDecoder(sensors, _AUXILIARY_BLOCK[family], rate)

    def _feed(self, data: bytes) -> None:
        """Keep the rows back until it is known which columns are whose."""
        if self._base is None:
            data = self._unmapped = self._unmapped + data
            rows = np.frombuffer(data, "<u4", len(data) // (4 * SLOTS) * SLOTS).reshape(-1, SLOTS)
            live = np.flatnonzero((rows << 1).any(axis=0)).tolist()  # Less the sign of -0.0.
            final = len(rows) > _MAPPING_SECONDS * self._rate
            if final and not live:
                raise _only_zeros()
            self._base = self._map.base(live, final)
            if self._base is None:
                return
            self._rows = RowDecoder([c for s in self._chosen for c in s.columns(self._base)])
        self._rows.feed(data)

    def _stated_rate(self, commands: CommandChannel) -> float | None:
        samples = commands.number("MAX SAMPLES EMG?")
        return samples / _frame_seconds(commands) if samples else None

    def _find_rate(self, commands: CommandChannel, family: str) -> float:
        rate: float | None
        given = self._given_rate
        if commands.ask("BACKWARDS COMPATIBILITY?") == "YES":
            # In this mode the ports have fixed rates, whatever the queries say.
            upsampling = commands.ask("UPSAMPLING?").endswith(("ON", "YES"))
            rate = (27 if upsampling else 26 if family == "legacy" else 15) / _FRAME_SECONDS
        else:
            rate = self._stated_rate(commands)
        if rate and given and abs(given / rate - 1) > RATE_TOLERANCE:
            raise EmgError(f"--rate {given:g} contradicts the Trigno, which runs at {rate:.7g} Hz")
        if settled := rate or given:
            return round(settled, 6)
        raise EmgError("this Trigno Control Utility does not tell its rate; give it with --rate")


def _frame_seconds(commands: CommandChannel) -> float:
    return commands.number("FRAME INTERVAL?") or _FRAME_SECONDS


def _only_zeros() -> DeviceError:
    return DeviceError(
        "the Trigno data port sends only zeros; check that the sensors are on and in "
        "range, or try the other port with --option family=avanti or family=legacy"
    )
