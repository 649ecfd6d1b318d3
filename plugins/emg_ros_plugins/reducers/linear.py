"""Projections onto axes of variance, or of scatter between gestures."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import TrainingSet, within
from emg_ros_plugins.learning import class_means, spread_of
from emg_ros_plugins.models.discriminant import whitener
from emg_ros_plugins.reducers.projection import LinearProjection, principal_axes


class Pca(LinearProjection):
    """Principal components: the axes of most variance. Scale the columns first."""

    def __init__(self, components: int = 20) -> None:
        super().__init__(components)

    def learn(self, data: TrainingSet) -> None:
        self.mean_ = data.features.mean(axis=0)
        self.axes_ = principal_axes(data.features - self.mean_, self.components)


class Fisher(LinearProjection):
    """Fisher's discriminant axes, of which there is one fewer than there are gestures."""

    def __init__(self, components: int = 20, shrinkage: float = 0.01) -> None:
        super().__init__(components)
        within("shrinkage", shrinkage, 0, 1)
        self.shrinkage = shrinkage

    def learn(self, data: TrainingSet) -> None:
        means, self.mean_ = class_means(data), data.features.mean(axis=0)
        deviations = data.features - means[data.labels]
        sphering = whitener(deviations, spread_of(deviations, data.features), self.shrinkage)
        between = ((means - self.mean_) @ sphering)[data.labels]
        self.axes_ = sphering @ principal_axes(between, self.components)


class Scatter(LinearProjection):
    """The scatter-matrix space of Lisboa et al. (Pattern Recognition Letters 29, 2008).

    The data is sphered by its total scatter, and turned so that the first axes carry the scatter
    between the gestures' means. Further axes follow by variance: they hold the differences in
    spread, which QDA can use.
    """

    def __init__(self, components: int = 30, shrinkage: float = 0.001) -> None:
        super().__init__(components)
        within("shrinkage", shrinkage, 0, 1)
        self.shrinkage = shrinkage

    def learn(self, data: TrainingSet) -> None:
        self.mean_ = data.features.mean(axis=0)
        centred = data.features - self.mean_
        sphering = whitener(centred, spread_of(data.features), self.shrinkage)
        between = ((class_means(data) - self.mean_) @ sphering)[data.labels]
        axes = principal_axes(between, self.components)
        sphered = centred @ sphering
        remainder = sphered - sphered @ axes @ axes.T
        if axes.shape[1] < self.components and np.abs(remainder).max() > 1e-6:
            axes = np.hstack((axes, principal_axes(remainder, self.components - axes.shape[1])))
        self.axes_ = sphering @ axes
