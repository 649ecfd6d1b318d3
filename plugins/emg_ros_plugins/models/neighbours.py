"""k nearest neighbours."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, TrainingSet, within
from emg_ros_plugins.learning import squared_distances, thinned
from emg_ros_plugins.models.guarded import Guarded


class Knn(Guarded):
    """The share of each gesture among the nearest training windows. The nearest breaks a tie."""

    def __init__(self, neighbours: int = 3, windows: int = 5000, standardise: bool = True) -> None:
        super().__init__(standardise)
        within("neighbours", neighbours, 1, 1000)
        within("windows", windows, 10, 100_000)
        self.neighbours, self.windows = neighbours, windows

    def learn(self, data: TrainingSet) -> None:
        data = thinned(data, self.windows)
        self.points_ = data.features
        self.votes_ = data.labels[:, None] == np.arange(len(data.gestures))

    def probabilities(self, features: Array) -> Array:
        squared = squared_distances(features, self.points_)
        count = min(self.neighbours, len(self.points_))
        nearest = np.argpartition(squared, np.arange(count), axis=1)[:, :count]
        weights = 1 + 1e-9 * 0.5 ** np.arange(count)
        return weights @ self.votes_[nearest] / weights.sum()
