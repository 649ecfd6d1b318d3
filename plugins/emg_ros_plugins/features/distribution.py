"""The six features of Shaw et al. (Sensors 24, 2024), which are meant for an envelope.

Each maps (windows, channels, time) to (windows, channels).
"""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Windows

# A spread this small beside the mean is rounding, and has no shape.
_FLAT = 1e-12


def mean(windows: Windows) -> Array:
    """The mean of the samples."""
    return windows.samples.mean(axis=-1)


def maximum(windows: Windows) -> Array:
    """The largest sample."""
    return windows.samples.max(axis=-1)


def minimum(windows: Windows) -> Array:
    """The smallest sample."""
    return windows.samples.min(axis=-1)


def std(windows: Windows) -> Array:
    """Standard deviation about the mean, with the divisor N − 1."""
    return windows.samples.std(axis=-1, ddof=1)


def skewness(windows: Windows) -> Array:
    """m₃ / m₂^1.5 of the central moments; 0 on a flat window."""
    scores = _scores(windows)
    return np.mean(scores * scores * scores, axis=-1)


def kurtosis(windows: Windows) -> Array:
    """m₄ / m₂² of the central moments, 3 for Gaussian noise; 0 on a flat window."""
    return np.mean(np.square(np.square(_scores(windows))), axis=-1)


def _scores(windows: Windows) -> Array:
    centre, spread = mean(windows)[..., None], windows.samples.std(axis=-1, keepdims=True)
    return (windows.samples - centre) / np.where(spread > _FLAT * np.abs(centre), spread, np.inf)
