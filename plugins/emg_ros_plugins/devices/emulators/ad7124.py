"""A board with an AD7124, on a pseudo-terminal."""

from __future__ import annotations

import time
from typing import Literal

import numpy as np

from emg_ros.plugin import Chunk, EmgError, Emulator, Endpoint, StreamInfo
from emg_ros_plugins.devices.ad7124 import chip
from emg_ros_plugins.devices.ad7124.framing import encode_frame, frame_bytes
from emg_ros_plugins.devices.ad7124.serial_board import BITS_PER_BYTE, DEFAULT_BAUD
from emg_ros_plugins.devices.emulators.terminal import Terminal

_BOOT_SECONDS = 0.2
_GAIN_FOR_VOLTS = 128


class Ad7124Emulator(Emulator):
    """A serial board that sends frames, or comma-separated lines. A count is one code."""

    def __init__(self, framing: Literal["frames", "lines"] = "frames") -> None:
        self._lines = framing == "lines"
        self._terminal: Terminal | None = None
        self._detached_at = 0.0
        self._counter = 0

    def open(self, signal: StreamInfo) -> Endpoint:
        if signal.channels > chip.MAX_CHANNELS:
            raise EmgError(f"an AD7124 has {chip.MAX_CHANNELS} channels, not {signal.channels}")
        chip.check_rate(signal.rate, signal.channels)
        options, self._codes_per_unit = {}, 1.0
        if signal.unit == "V":
            options["gain"] = str(_GAIN_FOR_VOLTS)
            self._codes_per_unit = 2**23 * _GAIN_FOR_VOLTS / chip.Scale().reference
        size = 9 * signal.channels + 1 if self._lines else frame_bytes(signal.channels)
        baud = DEFAULT_BAUD
        while baud < signal.rate * size * BITS_PER_BYTE:
            baud *= 2
            options["baud"] = str(baud)
        self._terminal, self._detached_at = Terminal(), time.monotonic()
        return Endpoint(str(self._terminal.path), signal.rate, options)

    def serve(self, timeout: float) -> bool:
        assert self._terminal
        self._terminal.read(timeout)
        if not self._terminal.attached:
            self._detached_at = time.monotonic()
        return time.monotonic() - self._detached_at > _BOOT_SECONDS

    def send(self, chunk: Chunk) -> None:
        assert self._terminal
        codes = np.rint(chunk.samples.astype(float) * self._codes_per_unit) + 2**23
        self._counter += chunk.lost
        pieces = []
        for scan in np.clip(codes, 0, chip.MAX_CODE):
            if np.isnan(scan).any():
                pieces.append(b"error\r\n" if self._lines else b"")
            elif self._lines:
                pieces.append(b",".join(b"%d" % code for code in scan) + b"\r\n")
            else:
                pieces.append(encode_frame(self._counter, scan.astype(int).tolist()))
            self._counter += 1
        self._terminal.write(b"".join(pieces))

    def drop(self) -> None:
        assert self._terminal
        self._terminal.replug()
        self._detached_at = time.monotonic()

    def close(self) -> None:
        if self._terminal:
            self._terminal.close()
        self._terminal = None
