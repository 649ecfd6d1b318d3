"""The behaviour of a Myo armband, whichever radio it is reached by."""

from __future__ import annotations

import struct
import time
from collections import deque

import numpy as np

from emg_ros.plugin import Chunk, EmgError, StreamInfo
from emg_ros_plugins.devices.myo import protocol

ADDRESS = "AA:BB:CC:DD:EE:FF"
VALUES = {
    protocol.FIRMWARE.handle: struct.pack("<4H", 1, 5, 1970, 2),
    protocol.BATTERY.handle: bytes([87]),
}
_LYING_STILL = struct.pack("<10h", 16384, 0, 0, 0, 0, 0, 2048, 0, 0, 0)
_ENVELOPE_MODE = 1


class Band:
    """Takes commands, and turns samples into notifications."""

    def __init__(self, sleep_after: float, doubled: bool, envelope: bool) -> None:
        self.commands: deque[bytes] = deque(maxlen=100)
        self.connected = False
        self.subscribed: set[int] = set()
        self._sleep_after, self._doubled, self._envelope = sleep_after, doubled, envelope
        self.link(False)

    @staticmethod
    def check(signal: StreamInfo) -> None:
        if (
            signal.channels != 8
            or abs(signal.rate / protocol.RATE - 1) > 0.01
            or signal.unit == "V"
        ):
            raise EmgError(
                f"a Myo gives 8 channels of counts at 200 Hz, but the signal has "
                f"{signal.channels} at {signal.rate:g} Hz with the unit {signal.unit}"
            )

    def link(self, connected: bool) -> None:
        """Connect or disconnect. Either way the band forgets its settings."""
        self.connected, self._since = connected, time.monotonic()
        self.subscribed.clear()
        self._emg_mode = self._imu_mode = self._packets = 0
        self._never_sleep = False
        self._odd_sample = np.empty((0, 8))

    @property
    def streaming(self) -> bool:
        return self.connected and self._emg_mode != 0

    @property
    def sleepy(self) -> bool:
        idle = time.monotonic() - self._since
        return self.connected and not self._never_sleep and idle > self._sleep_after

    def command(self, command: bytes) -> None:
        self.commands.append(command)
        if command[:2] == b"\x01\x03" and len(command) == 5:
            self._emg_mode = _ENVELOPE_MODE if self._envelope and command[2] else command[2]
            self._imu_mode = command[3]
        elif command[:2] == b"\x09\x01":
            self._never_sleep = command[2:] == b"\x01"

    def notifications(self, chunk: Chunk) -> list[tuple[int, bytes]]:
        """The handles and payloads that carry these samples."""
        samples = np.concatenate(
            [self._odd_sample, np.full((chunk.lost, 8), np.nan), chunk.samples]
        )
        paired = len(samples) - len(samples) % 2
        self._odd_sample = samples[paired:]
        sent = []
        for pair in np.clip(np.rint(samples[:paired]), -128, 127).reshape(-1, 16):
            turn, self._packets = self._packets % 4, self._packets + 1
            if np.isnan(pair).any():
                continue
            if self._emg_mode != _ENVELOPE_MODE:
                packet = protocol.EMG[turn].handle, pair.astype(np.int8).tobytes()
                sent += [packet] * (2 if self._doubled else 1)
            elif turn % 2:
                level = np.abs(pair[:8]).astype("<u2").tobytes() + b"\0"
                sent.append((protocol.ENVELOPE.handle, level))
            if self._imu_mode and turn % 2:
                sent.append((protocol.IMU.handle, _LYING_STILL))
        return [(handle, payload) for handle, payload in sent if handle in self.subscribed]
