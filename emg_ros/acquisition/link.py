"""A real link's jitter, loss and clock error, for any emulator."""

from __future__ import annotations

import dataclasses
import time
from collections import deque
from dataclasses import dataclass

import numpy as np

from emg_ros.contracts import Chunk, StreamInfo
from emg_ros.contracts.emulator import Emulator, Endpoint
from emg_ros.support.options import within

_LATENCY = 0.02
"""Every packet takes this long, so that the signal is there before the packet is due."""


@dataclass(frozen=True)
class LinkSettings:
    jitter_ms: float = 0.0
    """Packets come in bursts, up to this far apart."""
    loss: float = 0.0
    """The chance that a packet is lost."""
    clock_error: float = 0.0
    """The device's rate over its nominal one, less 1: -0.02 is 2 % slow."""
    seed: int = 0

    def __post_init__(self) -> None:
        within("jitter_ms", self.jitter_ms, 0, 1000)
        within("loss", self.loss, 0, 1)
        within("clock_error", self.clock_error, -0.5, 1)
        within("seed", self.seed, 0, 2**32)


class Link(Emulator):
    """An emulator whose packets come late or never, and whose clock is off.

    The wearer's time does not change with the device's clock: a slow device takes fewer samples
    of the same signal, each the nearest one.
    """

    poll = 0.001

    def __init__(self, emulator: Emulator, settings: LinkSettings) -> None:
        self.emulator, self._settings = emulator, settings
        self._reset()

    def _reset(self) -> None:
        self._random = np.random.default_rng(self._settings.seed)
        self._flying: deque[tuple[float, Chunk]] = deque()
        self._signal = np.empty((0, 1))
        self._first = self._sent = 0
        self._start = self._burst = 0.0

    def open(self, signal: StreamInfo) -> Endpoint:
        self._rate = signal.rate * signal.speed
        return self.emulator.open(signal)

    def serve(self, timeout: float) -> bool:
        while self._flying and self._flying[0][0] <= time.monotonic():
            self.emulator.send(self._flying.popleft()[1])
        wanted = self.emulator.serve(min(timeout, self.poll) if self._flying else timeout)
        if not wanted:
            self._reset()
        return wanted

    def begin(self) -> None:
        self._reset()
        self.emulator.begin()

    def send(self, chunk: Chunk) -> None:
        lost = np.full((chunk.lost, chunk.samples.shape[1]), np.nan)
        self._signal = np.vstack([self._signal.reshape(-1, lost.shape[1]), lost, chunk.samples])
        end = self._first + len(self._signal)
        self._start = self._start or time.monotonic() - end / self._rate
        pace, size = 1 + self._settings.clock_error, self.emulator.packet
        while (wanted := np.rint((self._sent + np.arange(size)) / pace).astype(int))[-1] < end:
            self._sent += size
            self._launch(Chunk(self._signal[wanted - self._first]), self._sent / pace / self._rate)
        used = min(wanted[0], end) - self._first
        self._signal, self._first = self._signal[used:], self._first + used

    def drop(self) -> None:
        self._reset()
        self.emulator.drop()

    def close(self) -> None:
        self.emulator.close()

    def _launch(self, packet: Chunk, ready: float) -> None:
        if jitter := self._settings.jitter_ms / 1000:
            while self._burst < ready:
                self._burst += self._random.uniform(0, jitter)
        if self._random.random() < self._settings.loss:
            packet = Chunk(packet.samples[:0], lost=len(packet.samples))
        packet = dataclasses.replace(packet, taken=self._start + ready)
        self._flying.append((self._start + max(ready, self._burst) + _LATENCY, packet))
