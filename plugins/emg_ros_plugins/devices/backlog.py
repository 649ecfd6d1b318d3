"""Decoded samples that wait to be read."""

from __future__ import annotations

from collections import deque

import numpy as np

from emg_ros.plugin import Array, Chunk

_MAX_SAMPLES = 2**17


class Backlog:
    """A bounded queue that hands out unbroken runs of samples, each with the loss before it."""

    def __init__(self) -> None:
        self._runs: deque[tuple[int, Array]] = deque()
        self._size = 0
        self._lost = 0

    def __len__(self) -> int:
        return self._size

    def lose(self, count: int) -> None:
        """Note that samples are missing at this point."""
        self._lost += count

    def add(self, samples: Array) -> None:
        """Queue (time, channels) samples. When full, the oldest are counted as lost."""
        if not len(samples):
            return
        self._runs.append((self._lost, samples))
        self._lost = 0
        self._size += len(samples)
        while self._size > _MAX_SAMPLES and len(self._runs) > 1:
            (lost, oldest), (later_lost, later) = self._runs.popleft(), self._runs.popleft()
            self._runs.appendleft((lost + len(oldest) + later_lost, later))
            self._size -= len(oldest)

    def take(self) -> Chunk | None:
        """Remove the samples up to the next gap."""
        if not self._runs:
            return None
        lost, first = self._runs.popleft()
        pieces = [first]
        while self._runs and not self._runs[0][0]:
            pieces.append(self._runs.popleft()[1])
        samples = np.concatenate(pieces)
        self._size -= len(samples)
        return Chunk(samples, lost)
