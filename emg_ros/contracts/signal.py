"""What filters and features are given."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from emg_ros.support.arrays import Array


class Filter(ABC):
    """A causal filter. A plugin offers a factory `(rate, **options) -> Filter`."""

    @abstractmethod
    def process(self, block: Array) -> Array:
        """Filter the next (channels, time) block, and leave the argument unchanged."""

    @abstractmethod
    def reset(self) -> None:
        """Forget the past, as after a gap."""


class Windows:
    """A batch of filtered windows, with the intermediates that several features share.

    A feature is a function `(windows, **options)`. It returns (windows, channels), or
    (windows, channels, k) for several values a channel, or (windows, 1, k) for values that
    belong to no single channel.
    """

    def __init__(self, samples: Array, rate: float, noise_floor: float = 1.0) -> None:
        self.samples = np.asarray(samples, dtype=np.float64)
        """(windows, channels, time)"""
        self.rate = rate
        self.noise_floor = noise_floor
        """RMS of the quietest training signal. Thresholds in multiples of it suit any unit."""

    @property
    def length(self) -> int:
        return self.samples.shape[-1]

    @cached_property
    def rectified(self) -> Array:
        return np.abs(self.samples)

    @cached_property
    def steps(self) -> Array:
        """The differences x[i + 1] − x[i]."""
        return self.samples[..., 1:] - self.samples[..., :-1]
