"""What filters and features are given."""

from __future__ import annotations

from abc import ABC, abstractmethod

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
        self.samples = np.ascontiguousarray(samples, dtype=np.float64)
        """(windows, channels, time)"""
        self.rate = rate
        self.noise_floor = noise_floor
        """RMS of the quietest training signal. Thresholds in multiples of it suit any unit."""
        self.length: int = self.samples.shape[-1]
        # By hand, since functools.cached_property costs as much as the arithmetic.
        self._rectified: Array | None = None
        self._steps: Array | None = None

    @property
    def rectified(self) -> Array:
        if self._rectified is None:
            self._rectified = np.abs(self.samples)
        return self._rectified

    @property
    def steps(self) -> Array:
        """The differences x[i + 1] − x[i]."""
        return self.padded_steps[..., :-1]

    @property
    def padded_steps(self) -> Array:
        """`steps` with a zero appended, which makes the array contiguous and so quicker."""
        if self._steps is None:
            self._steps = with_next(np.subtract, self.samples)
            self._steps[..., -1] = 0.0
        return self._steps


def with_next(operation: np.ufunc, rows: Array) -> Array:
    """operation(x[i + 1], x[i]) along contiguous rows, in one flat pass.

    The result has the shape of `rows`, and the last value of each row means nothing.
    """
    flat, result = rows.ravel(), np.empty(rows.size)
    operation(flat[1:], flat[:-1], result[:-1])
    result[-1:] = 0.0
    return result.reshape(rows.shape)
