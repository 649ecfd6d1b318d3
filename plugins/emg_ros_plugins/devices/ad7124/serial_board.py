"""A microcontroller that sends AD7124 codes over a serial port."""

from __future__ import annotations

import dataclasses
import time

import numpy as np

from emg_ros.plugin import (
    UNKNOWN_UNIT,
    Array,
    Chunk,
    Device,
    DeviceError,
    EmgError,
    StreamInfo,
    parse_unit,
)
from emg_ros_plugins.devices.ad7124 import chip
from emg_ros_plugins.devices.ad7124.framing import FrameParser, LineParser
from emg_ros_plugins.devices.serial_port import SerialPort, present_ports

DEFAULT_BAUD = 230_400
BITS_PER_BYTE = 10
"""With a start and a stop bit."""
_START_TIMEOUT = 4.0
"""Many boards restart when their port is opened, and take two seconds over it."""
_MOST_STRAYS = 3


class Ad7124(Device):
    """An AD7124 or a hobby board on a serial port, sending frames or comma-separated lines."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        baud: int = DEFAULT_BAUD,
        reference: float = 2.5,
        gain: int = 1,
        amplifier_gain: float = 1.0,
        bipolar: bool = True,
        unit: str | None = None,
    ) -> None:
        if not source:
            raise EmgError(f"--source must name the serial port ({present_ports()})")
        if baud <= 0:
            raise EmgError(f"baud must be above 0, not {baud}")
        self._unit = parse_unit(unit or "")
        told_codes = (unit or "").lower() == "codes"
        if unit and not self._unit and not told_codes:
            raise EmgError(f"unit must be V, mV, uV, counts or codes, not '{unit}'")
        self._codes: bool | None = told_codes if unit else None
        """Decided once, so that a reconnection cannot change what a number means."""
        self._source, self._rate, self._baud = source, rate, baud
        self._scale = chip.Scale(reference, gain, amplifier_gain, bipolar)
        self._port: SerialPort | None = None
        if rate and not self._unit:
            chip.check_rate(rate, channels=1)

    def open(self) -> StreamInfo:
        self._port = SerialPort(self._source, self._baud)
        if self._rate is None:
            raise EmgError("a board does not tell its sampling rate; give it with --rate HZ")
        self._parser = parser = self._find_framing(self._port)
        if self._unit and isinstance(parser, FrameParser):
            raise EmgError("unit is for lines of text, but this board sends frames of codes")
        if self._codes is None:
            self._codes = isinstance(parser, FrameParser) or self._look_like_codes(parser)
        self._strays = 0.0
        if self._codes:
            chip.check_rate(self._rate, parser.channels)
        needed = self._rate * parser.bytes_per_scan * BITS_PER_BYTE
        if needed > self._baud:
            raise EmgError(
                f"{parser.channels} channels at {self._rate:g} Hz need {needed:.0f} baud, but the "
                f"port runs at {self._baud}; raise it in the firmware and with --option baud=N"
            )
        unit = "V" if self._codes else self._unit[0] if self._unit else UNKNOWN_UNIT
        return StreamInfo(self._rate, parser.channels, unit, f"AD7124 {self._source}")

    def read(self, timeout: float) -> Chunk | None:
        assert self._port
        deadline = time.monotonic() + timeout
        while not self._parser.backlog and time.monotonic() < deadline:
            self._parser.feed(self._port.read())
        chunk = self._parser.backlog.take()
        if chunk is None:
            return None
        if self._codes:
            return dataclasses.replace(chunk, samples=self._volts(chunk.samples))
        factor = self._unit[1] if self._unit else 1.0
        return dataclasses.replace(chunk, samples=chunk.samples * factor)

    def close(self) -> None:
        if self._port:
            self._port.close()
        self._port = None

    def _look_like_codes(self, lines: LineParser) -> bool:
        """A bipolar code of 0 V is 2²³, so small numbers are signed ones that are positive.

        Whoever gives the chip's settings has said that they are codes.
        """
        told = self._scale != chip.Scale()
        return lines.whole_numbers and (told or lines.largest >= 2**22)

    def _volts(self, codes: Array) -> Array:
        """A number that is no code is a garbled line, or shows that none of them were codes."""
        stray = (codes < 0) | (codes % 1 != 0)
        self._strays += int(stray.any(axis=1).sum())
        if self._strays >= _MOST_STRAYS:
            raise EmgError(
                f"{self._source} began like AD7124 codes, but has signs or fractions; "
                "say what its numbers are with --option unit=counts, V, mV or uV"
            )
        self._strays = max(0.0, self._strays - len(codes) / (self._rate or 1))
        return np.where(stray, np.nan, self._scale.volts(codes))

    def _find_framing(self, port: SerialPort) -> FrameParser | LineParser:
        parsers: tuple[FrameParser | LineParser, ...] = FrameParser(), LineParser()
        deadline, received = time.monotonic() + _START_TIMEOUT, 0
        while time.monotonic() < deadline:
            data = port.read()
            received += len(data)
            for parser in parsers:
                parser.feed(data)
                if parser.channels:
                    return parser
        if received:
            raise DeviceError(
                f"{port.path} sends neither frames nor lines of numbers at {self._baud} baud; "
                "set the board's speed with --option baud=N"
            )
        raise DeviceError(f"{port.path} sends nothing; check that the board is on and streaming")
