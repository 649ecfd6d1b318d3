"""Filters that turn a waveform into its amplitude."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Filter
from emg_ros_plugins.filters.linear import lowpass


class Rectifier(Filter):
    """Full-wave rectifier, |x|."""

    def __init__(self, rate: float) -> None:
        """It is the same at any rate."""

    def process(self, block: Array) -> Array:
        return np.abs(block)

    def reset(self) -> None:
        """It has no memory."""


class Envelope(Filter):
    """Linear envelope: |x| through a Butterworth low-pass."""

    def __init__(self, rate: float, cutoff_hz: float = 5.0, order: int = 2) -> None:
        self._smoother = lowpass(rate, cutoff_hz, order)

    def process(self, block: Array) -> Array:
        # The low-pass undershoots after a burst, and an amplitude is never negative.
        return np.maximum(self._smoother.process(np.abs(block)), 0.0)

    def reset(self) -> None:
        self._smoother.reset()
