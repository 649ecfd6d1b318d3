"""The four time-domain features of Hudgins, Parker and Scott (1993).

Each maps (windows, channels, time) to (windows, channels). d[i] is x[i + 1] − x[i], and θ is
`threshold` times the noise floor.
"""

from __future__ import annotations

import functools

import numpy as np

from emg_ros.plugin import Array, Windows, with_next


def mav(windows: Windows) -> Array:
    """Mean absolute value, Σ|x| / N."""
    return _total(windows.rectified, weight=1 / windows.length)


def wl(windows: Windows) -> Array:
    """Waveform length, Σ|d|."""
    return _total(np.abs(windows.padded_steps))


def zc(windows: Windows, threshold: float = 0.0) -> Array:
    """Zero crossings: how often x[i]·x[i + 1] < 0 and |d[i]| ≥ θ."""
    crossing = with_next(np.multiply, windows.samples) < 0.0
    if threshold:
        crossing &= np.abs(windows.padded_steps) >= threshold * windows.noise_floor
    return _total(crossing, padding=1)


def ssc(windows: Windows, threshold: float = 0.0) -> Array:
    """Slope sign changes: how often −d[i − 1]·d[i] ≥ θ²."""
    turns = with_next(np.multiply, windows.padded_steps)
    return _total(turns <= -((threshold * windows.noise_floor) ** 2), padding=2)


def _total(values: Array, padding: int = 0, weight: float = 1.0) -> Array:
    """The sum over time, less the last `padding`. A product is several times faster than `sum`."""
    return values @ _weights(values.shape[-1], padding, weight)


@functools.lru_cache(maxsize=64)
def _weights(length: int, padding: int, weight: float) -> Array:
    return weight * (np.arange(length) < length - padding)
