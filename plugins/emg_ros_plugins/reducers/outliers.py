"""Leaving odd windows out of training."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Screen, TrainingSet, within
from emg_ros_plugins.learning import spread_of


class Outliers(Screen):
    """Drops training windows beyond a chi-square limit of Mahalanobis distance from their gesture.

    The limit is the `quantile` of χ², with as many degrees of freedom as the gesture's columns
    have independent directions.
    """

    def __init__(self, quantile: float = 0.999) -> None:
        within("quantile", quantile, 0.8, 1)
        self.quantile = quantile

    def passes(self, data: TrainingSet) -> Array:
        from scipy.stats import chi2

        passed = np.ones(len(data.labels), dtype=bool)
        for k in range(len(data.gestures)):
            own = data.features[data.labels == k]
            scores = (own - own.mean(axis=0)) / spread_of(own)
            left, singular, _ = np.linalg.svd(scores, full_matrices=False)
            if rank := np.count_nonzero(singular > 1e-6 * max(singular[0], 1)):
                squared = (len(own) - 1) * np.square(left[:, :rank]).sum(axis=1)
                passed[data.labels == k] = squared <= chi2.ppf(self.quantile, rank)
        return passed
