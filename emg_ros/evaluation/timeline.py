"""A picture of a recording of any length, in a fixed number of bins."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from emg_ros.evaluation.scoring import Outcome
from emg_ros.support.arrays import Array

MOST_BINS = 8192
FINEST_SECONDS = 0.05


class Mark(NamedTuple):
    """What a lane shows. Of two in one bin the greater stays, so a short error never hides."""

    alarming: bool
    outcome: Outcome


class Timeline:
    """Each channel's amplitude, and lanes of marks. Bins double in width as they fill up."""

    def __init__(self, rate: float, channels: int) -> None:
        self.rate = rate
        self.samples = 0
        self.width = max(1, round(FINEST_SECONDS * rate))
        self._moments = np.zeros((3, MOST_BINS, channels))
        self._lanes: dict[Hashable, list[Mark | None]] = {}

    @property
    def bins(self) -> int:
        return -(-self.samples // self.width)

    def add_samples(self, samples: Array) -> None:
        """Take the next (time, channels) block, before the marks that lie on it."""
        first, self.samples = self.samples, self.samples + len(samples)
        while self.bins > MOST_BINS:
            self._coarsen()
        bins = np.arange(first // self.width, self.bins)
        edges = np.maximum(bins * self.width - first, 0)
        present = np.isfinite(samples)
        values = np.where(present, samples, 0).astype(np.float64)
        for moment, terms in zip(self._moments, (present, values, values**2), strict=True):
            moment[bins] += np.add.reduceat(terms, edges, axis=0, dtype=np.float64)

    def mark(self, lane: Hashable, start: int, end: int, mark: Mark) -> None:
        if lane not in self._lanes:
            self._lanes[lane] = [None] * MOST_BINS
        marks = self._lanes[lane]
        for place in range(start // self.width, (end - 1) // self.width + 1):
            marks[place] = _greater(marks[place], mark)

    def amplitudes(self) -> Array:
        """(channels, bins) RMS about each bin's mean; NaN where every sample is missing."""
        count, total, squares = self._moments[:, : self.bins]
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.sqrt(np.maximum(squares / count - (total / count) ** 2, 0)).T

    def runs(self, lane: Hashable) -> list[tuple[int, int, Mark]]:
        """Each unbroken run of a mark, as (first bin, bins, mark)."""
        found, start = [], 0
        for mark, same in itertools.groupby(self._lanes.get(lane, [])):
            length = sum(1 for _ in same)
            if mark:
                found.append((start, length, mark))
            start += length
        return found

    def _coarsen(self) -> None:
        self.width *= 2
        merged = self._moments[:, ::2] + self._moments[:, 1::2]
        self._moments = np.concatenate((merged, np.zeros_like(merged)), axis=1)
        for marks in self._lanes.values():
            marks[:] = [*map(_greater, marks[::2], marks[1::2]), *[None] * (MOST_BINS // 2)]


def _greater(one: Mark | None, other: Mark | None) -> Mark | None:
    return max(one, other) if one and other else one or other
