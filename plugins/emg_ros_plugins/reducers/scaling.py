"""Putting columns on one scale. What is learned on training data is applied to all."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Reducer, TrainingSet
from emg_ros_plugins.learning import spread_of


class ZScore(Reducer):
    """(x − mean) / standard deviation."""

    def fit(self, data: TrainingSet) -> None:
        self.centre_, self.scale_ = data.features.mean(axis=0), spread_of(data.features)

    def transform(self, features: Array) -> Array:
        return (features - self.centre_) / self.scale_


class MinMax(ZScore):
    """Maps the training range to [−1, 1]. Nothing is clipped, so a stranger stays far away."""

    def fit(self, data: TrainingSet) -> None:
        low, high = data.features.min(axis=0), data.features.max(axis=0)
        self.centre_, self.scale_ = (low + high) / 2, spread_of(np.array([low, high]))


class LogScale(Reducer):
    """asinh(x / s), a logarithm that passes through zero, for powers and moments.

    s is the 5th percentile of the column's values above zero. A column with both signs is left
    nearly straight: its s is the 95th percentile of its magnitudes.
    """

    def fit(self, data: TrainingSet) -> None:
        self.scale_ = knees(data.features)

    def transform(self, features: Array) -> Array:
        return np.arcsinh(features / self.scale_)


def knees(features: Array) -> Array:
    """(columns,) the s of `LogScale`, where each column bends from straight to logarithmic."""
    found = np.ones(features.shape[1])
    for place, column in enumerate(features.T):
        if column.any():
            found[place] = np.percentile(np.abs(column[column != 0]), 95 if column.min() < 0 else 5)
    return found
