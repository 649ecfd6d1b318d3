"""An amplifier's program, as a real LSL outlet. It is seen on the whole local network."""

from __future__ import annotations

import secrets
import time
from typing import Any

import numpy as np

from emg_ros.plugin import Chunk, Emulator, Endpoint, StreamInfo
from emg_ros_plugins.devices.lsl.streams import library


class LslEmulator(Emulator):
    """An LSL outlet with counted time stamps. It sends volts as microvolts."""

    def __init__(self, name: str = "") -> None:
        self._name = name or f"emg_ros-{secrets.token_hex(2)}"
        self._outlet: Any = None
        self._taken: float | None = None

    def open(self, signal: StreamInfo) -> Endpoint:
        self._signal, self._to_lsl = signal, library().local_clock() - time.monotonic()
        self.drop()
        return Endpoint(self._name)

    def serve(self, timeout: float) -> bool:
        time.sleep(timeout)
        return self._outlet.have_consumers()

    def begin(self) -> None:
        self._taken = None

    def send(self, chunk: Chunk) -> None:
        period, count = 1 / self._signal.rate, len(chunk.samples)
        if chunk.taken or self._taken is None:
            self._taken = chunk.taken or time.monotonic()
        else:
            self._taken += (chunk.lost + count) * period
        stamps = self._taken + self._to_lsl - period * np.arange(count)[::-1]
        values = chunk.samples * (1e6 if self._signal.unit == "V" else 1)
        for sample, stamp in zip(values, stamps.tolist(), strict=True):
            if not np.isnan(sample).all():
                self._outlet.push_sample(sample.tolist(), stamp, bool(stamp == stamps[-1]))

    def drop(self) -> None:
        """The program is started again."""
        pylsl, signal, self._outlet = library(), self._signal, None
        info = pylsl.StreamInfo(
            self._name, "EMG", signal.channels, signal.rate, "float32", self._name
        )
        channels = info.desc().append_child("channels")
        for number in range(1, signal.channels + 1):
            channel = channels.append_child("channel")
            channel.append_child_value("label", f"EMG{number}")
            channel.append_child_value("type", "EMG")
            channel.append_child_value("unit", "microvolts" if signal.unit == "V" else signal.unit)
        self._outlet = pylsl.StreamOutlet(info)

    def close(self) -> None:
        self._outlet = None
