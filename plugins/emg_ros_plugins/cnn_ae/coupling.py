"""Correlations between channels, laid out so that they can be rows of an image."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Windows, within
from emg_ros_plugins.features.correlation import LARGEST_CORRELATION


def coupling(windows: Windows, reach: int = 4) -> Array:
    """artanh of each channel's correlation with the next `reach`, as (windows, channels, reach).

    The channels count as a ring. The mean is not removed, so put a high-pass filter first.
    """
    within("coupling: reach", reach, 1, 64)
    samples = windows.samples
    products = samples @ samples.transpose(0, 2, 1)
    norms = np.sqrt(np.einsum("wcc->wc", products)) + 1e-150
    own = np.arange(samples.shape[1])[:, None]
    others = (own + np.arange(1, reach + 1)) % len(own)
    correlations = products[:, own, others] / (norms[:, own] * norms[:, others])
    return np.arctanh(correlations.clip(-LARGEST_CORRELATION, LARGEST_CORRELATION))
