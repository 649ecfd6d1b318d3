"""The window itself as a feature, for models that find their own."""

from __future__ import annotations

from typing import Literal

import numpy as np

from emg_ros.plugin import Array, Windows, within


def waveform(
    windows: Windows,
    form: Literal["raw", "rectified", "envelope"] = "raw",
    points: int | None = None,
) -> Array:
    """The window at `points` even steps, or at every sample, as (windows, channels, points).

    `raw` is the last sample x of each step, and `rectified` the mean of |x| over the step.
    `envelope` is ln(1 + rectified / noise floor), in which effort spreads all gestures alike.
    """
    if points is not None:
        within("waveform: points", points, 1, 100_000)
    count = min(points or windows.length, windows.length)
    edges = np.arange(count + 1) * windows.length // count
    if form == "raw":
        return windows.samples[..., edges[1:] - 1]
    means = np.add.reduceat(windows.rectified, edges[:-1], axis=2) / np.diff(edges)
    return means if form == "rectified" else np.log1p(means / windows.noise_floor)
