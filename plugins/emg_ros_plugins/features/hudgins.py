"""The four time-domain features of Hudgins, Parker and Scott (1993).

Each maps (windows, channels, time) to (windows, channels). d[i] is x[i + 1] − x[i], and θ is
`threshold` times the noise floor.
"""

from __future__ import annotations

import functools

import numpy as np

from emg_ros.contracts import Windows
from emg_ros.support.arrays import Array


def mav(windows: Windows) -> Array:
    """Mean absolute value, Σ|x| / N."""
    return _total(windows.rectified) / windows.length


def wl(windows: Windows) -> Array:
    """Waveform length, Σ|d|."""
    return _total(np.abs(windows.steps))


def zc(windows: Windows, threshold: float = 0.0) -> Array:
    """Zero crossings: how often x[i]·x[i + 1] < 0 and |d[i]| ≥ θ."""
    crossing = windows.samples[..., 1:] * windows.samples[..., :-1] < 0
    if threshold:
        crossing &= np.abs(windows.steps) >= threshold * windows.noise_floor
    return _total(crossing)


def ssc(windows: Windows, threshold: float = 0.0) -> Array:
    """Slope sign changes: how often −d[i − 1]·d[i] ≥ θ²."""
    turns = windows.steps[..., 1:] * windows.steps[..., :-1]
    return _total(turns <= -((threshold * windows.noise_floor) ** 2))


def _total(values: Array) -> Array:
    """The sum over time. A product with ones is several times faster than `sum` here."""
    return values @ _ones(values.shape[-1])


_ones = functools.cache(np.ones)
