"""Feature vectors as images: a column for each channel, and a row for each of its values."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, TrainingSet
from emg_ros_plugins.learning import spread_of

AMPLITUDES = ("mav", "rms", "log_rms")


def image_places(data: TrainingSet) -> Array:
    """The feature column at each pixel, (rows, channels). Without channels there is one column."""
    owners = [column.channel for column in data.columns]
    if owners and None not in owners:
        channels = np.array(owners)
        counts = np.unique(channels, return_counts=True)[1]
        if counts.min() == counts.max():
            return np.argsort(channels, kind="stable").reshape(len(counts), -1).T
    return np.arange(data.features.shape[1])[:, None]


def feature_scales(data: TrainingSet, channels: int) -> tuple[Array, Array]:
    """Each column's centre and spread, shared within a feature so that the pattern survives.

    Every feature gets the same energy, so that fifty rows of samples do not drown one of RMS.
    """
    names = np.array([column.feature for column in data.columns] or range(data.features.shape[1]))
    centre, spread = np.empty((2, len(names)))
    for name in np.unique(names):
        own = names == name
        values = data.features[:, own].reshape(-1, 1)
        centre[own], spread[own] = values.mean(), spread_of(values) * np.sqrt(own.sum() / channels)
    return centre, spread


def amplitude_places(data: TrainingSet) -> Array:
    """The columns whose mean is a window's amplitude; none if the recipe has no such feature."""
    names = [column.feature for column in data.columns]
    chosen = next((name for name in AMPLITUDES if name in names), None)
    return np.flatnonzero([name == chosen for name in names])
