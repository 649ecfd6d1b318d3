"""Support vector machines, trained by scikit-learn's LIBSVM and run from plain arrays."""

from __future__ import annotations

import itertools
from abc import abstractmethod
from typing import Any

import numpy as np

from emg_ros.plugin import Array, TrainingSet, within
from emg_ros_plugins.learning import squared_distances, thinned
from emg_ros_plugins.models.guarded import Guarded

# A window on the margin has odds of e⁵, about 150 to 1, against the other gesture.
LOG_ODDS_A_MARGIN = 5.0


class _Svm(Guarded):
    """One machine for each pair of gestures, joined as p(k) ∝ 1 / (1 + Σ odds against k).

    That is the rule of Price, Knerr, Personnaz and Dreyfus (NIPS 1994).
    """

    def __init__(self, c: float, windows: int, standardise: bool) -> None:
        super().__init__(standardise)
        within("c", c, 1e-6, 1e6)
        within("windows", windows, 10, 100_000)
        self.c, self.windows = c, windows

    @abstractmethod
    def margins(self, features: Array) -> Array:
        """(windows, pairs), positive for the first gesture of a pair."""

    def probabilities(self, features: Array) -> Array:
        log_odds = np.clip(LOG_ODDS_A_MARGIN * self.margins(features), -200, 200)
        against = np.exp(-log_odds) @ self.firsts_ + np.exp(log_odds) @ self.seconds_
        weights = 1 / (1 + against)
        return weights / weights.sum(axis=1, keepdims=True)

    def _train(self, data: TrainingSet, **kernel: Any) -> tuple[Array, Array]:
        """The support vectors, and their (vectors, pairs) weights."""
        from sklearn.svm import SVC

        data, count = thinned(data, self.windows), len(data.gestures)
        machine = SVC(C=self.c, **kernel).fit(data.features, data.labels)
        pairs = np.array(list(itertools.combinations(range(count), 2)))
        self.firsts_, self.seconds_ = np.eye(count)[pairs.T]
        owners = data.labels[machine.support_]
        weights = np.zeros((len(owners), len(pairs)))
        for pair, (first, second) in enumerate(pairs):
            for own, row in ((first, second - 1), (second, first)):
                weights[owners == own, pair] = machine.dual_coef_[row, owners == own]
        sign = -1 if count == 2 else 1  # scikit-learn turns a lone pair round.
        self.offsets_ = sign * machine.intercept_
        return machine.support_vectors_, sign * weights


class LinearSvm(_Svm):
    """Linear support vector machine."""

    def __init__(self, c: float = 1.0, windows: int = 5000, standardise: bool = True) -> None:
        super().__init__(c, windows, standardise)

    def learn(self, data: TrainingSet) -> None:
        vectors, weights = self._train(data, kernel="linear")
        self.normals_ = vectors.T @ weights

    def margins(self, features: Array) -> Array:
        return features @ self.normals_ + self.offsets_


class RbfSvm(_Svm):
    """Support vector machine with the kernel exp(−gamma·distance²).

    A `gamma` of 0 stands for one over the sum of the columns' variances.
    """

    def __init__(
        self, c: float = 10.0, gamma: float = 0.0, windows: int = 5000, standardise: bool = True
    ) -> None:
        super().__init__(c, windows, standardise)
        within("gamma", gamma, 0, 1e6)
        self.gamma = gamma

    def learn(self, data: TrainingSet) -> None:
        self.gamma_ = self.gamma or 1 / (float(data.features.var(axis=0).sum()) or 1.0)
        self.vectors_, self.weights_ = self._train(data, kernel="rbf", gamma=self.gamma_)

    def margins(self, features: Array) -> Array:
        kernel = np.exp(-self.gamma_ * squared_distances(features, self.vectors_))
        return kernel @ self.weights_ + self.offsets_
