"""Gaussian naive Bayes."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Assessment, MovableModel, TrainingSet, within
from emg_ros_plugins.learning import class_means, spread_of
from emg_ros_plugins.models.discriminant import softmax


class NaiveBayes(MovableModel):
    """An independent Gaussian for each gesture and column, and equal priors.

    Each variance is drawn by `shrinkage` towards the column's variance within all gestures.
    """

    def __init__(self, shrinkage: float = 0.01) -> None:
        within("shrinkage", shrinkage, 0, 1)
        self.shrinkage = shrinkage

    def fit(self, data: TrainingSet) -> None:
        self.means_ = class_means(data)
        deviations = data.features - self.means_[data.labels]
        own = np.array([deviations[data.labels == k].var(axis=0) for k in range(len(self.means_))])
        pooled = spread_of(deviations, data.features) ** 2
        self.variances_ = (1 - self.shrinkage) * own + max(self.shrinkage, 1e-9) * pooled

    def assess(self, features: Array) -> Assessment:
        squared = (np.square(features[:, None] - self.means_) / self.variances_).sum(axis=2)
        costs = squared + np.log(self.variances_).sum(axis=1)
        return Assessment(softmax(-0.5 * costs), np.sqrt(squared))

    def centres(self) -> Array:
        return self.means_

    def move(self, centres: Array) -> None:
        self.means_ = centres
