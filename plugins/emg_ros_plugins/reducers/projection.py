"""What projections and selections share: a mapping for new windows that keeps strangers strange."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from emg_ros.plugin import Array, Reducer, TrainingSet, within
from emg_ros_plugins.learning import spread_of, squared_distances, thinned
from emg_ros_plugins.reducers.scaling import knees

ANCHORS = 300
REACH_PERCENTILE, REACH_MARGIN = 99.5, 1.25
# A window at twice the reach lands this many times the projection's radius further out.
PUSH = 20.0


class Narrowing(Reducer):
    """Maps columns to fewer, and keeps the evidence that a window is a stranger.

    A projection discards the very directions in which an untrained movement may differ, and a
    curved one folds far windows in among the near. So a window that is further from the training
    data than repetitions are from each other is pushed outwards, where the model rejects it.
    """

    @abstractmethod
    def learn(self, data: TrainingSet) -> None:
        """Fit the mapping."""

    @abstractmethod
    def project(self, features: Array) -> Array:
        """The mapping alone, (windows, columns) to (windows, components)."""

    def fit(self, data: TrainingSet) -> None:
        self.learn(data)
        # On a logarithmic scale, a few huge powers do not make everything else look near.
        self.knees_ = knees(data.features)
        logs = np.arcsinh(data.features / self.knees_)
        self.origin_, self.unit_ = logs.mean(axis=0), spread_of(logs)
        anchors, sample = thinned(data, ANCHORS), thinned(data, 10 * ANCHORS)
        self.anchors_ = self._scores(anchors.features)
        squared = squared_distances(self._scores(sample.features), self.anchors_)
        own = sample.repetitions[:, None] == anchors.repetitions
        squared[own if not own.all() else squared < 1e-9] = np.inf
        nearest = np.sqrt(squared.min(axis=1))
        reach = np.percentile(np.append(nearest[np.isfinite(nearest)], 0), REACH_PERCENTILE)
        self.reach_ = max(REACH_MARGIN * float(reach), 1e-3)
        # A training window that was pushed would distort the model, so those become anchors.
        beyond = data.features[self._excess(data.features) > 0]
        self.anchors_ = np.vstack((self.anchors_, self._scores(beyond)))
        projected = self.project(anchors.features)
        self.middle_ = projected.mean(axis=0)
        self.radius_ = np.linalg.norm(projected.std(axis=0))

    def transform(self, features: Array) -> Array:
        projected = self.project(features)
        outwards = projected - self.middle_
        outwards[~outwards.any(axis=1)] = 1.0
        outwards /= np.linalg.norm(outwards, axis=1, keepdims=True)
        return projected + PUSH * self.radius_ * self._excess(features)[:, None] * outwards

    def _scores(self, features: Array) -> Array:
        return (np.arcsinh(features / self.knees_) - self.origin_) / self.unit_

    def _excess(self, features: Array) -> Array:
        """How far each window lies beyond the reach of every anchor, in reaches."""
        squared = squared_distances(self._scores(features), self.anchors_).min(axis=1)
        return np.maximum(np.sqrt(squared) / self.reach_ - 1, 0)


class Projection(Narrowing):
    """Makes at most `components` new columns."""

    def __init__(self, components: int) -> None:
        within("components", components, 1, 1000)
        self.components = components


class LinearProjection(Projection):
    """(x − mean) · axes"""

    mean_: Array
    axes_: Array

    def project(self, features: Array) -> Array:
        return (features - self.mean_) @ self.axes_


def principal_axes(centred: Array, most: int) -> Array:
    """(columns, up to `most`) unit vectors by falling variance, without those that have none."""
    variances, axes = np.linalg.eigh(centred.T @ centred)
    rank = np.count_nonzero(variances > 1e-12 * variances[-1])
    return axes[:, ::-1][:, : max(1, min(most, rank))].copy()
