"""Forward selection: add whichever columns raise the cross-validated accuracy most."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from emg_ros.plugin import Array, Model, TrainingSet

GaussianKind = Literal["qda", "lda", "naive_bayes"]


class Trial(ABC):
    """One fold, which knows the columns chosen so far."""

    @abstractmethod
    def accuracies(self, candidates: Sequence[Array]) -> Array:
        """The held-out accuracy with each group of columns added."""

    @abstractmethod
    def add(self, columns: Array) -> None:
        """Take a group of columns for good."""


def search(trials: Sequence[Trial], groups: Sequence[Array], most: int, stop: bool) -> list[int]:
    """The groups in the order chosen; the first wins a tie. With `stop`, only while it helps."""
    chosen: list[int] = []
    left, best = list(range(len(groups))), -1.0
    while left and len(chosen) < most:
        candidates = [groups[group] for group in left]
        scores = np.mean([trial.accuracies(candidates) for trial in trials], axis=0)
        if stop and scores.max() <= best:
            break
        best = scores.max()
        chosen.append(left.pop(int(scores.argmax())))
        for trial in trials:
            trial.add(groups[chosen[-1]])
    return chosen


class RefittingTrial(Trial):
    """Fits any model anew for each candidate."""

    def __init__(self, make: Callable[[], Model], train: TrainingSet, test: TrainingSet) -> None:
        self._make, self._train, self._test = make, train, test
        self._chosen = np.empty(0, dtype=int)

    def accuracies(self, candidates: Sequence[Array]) -> Array:
        return np.array([self._accuracy(np.r_[self._chosen, more]) for more in candidates])

    def add(self, columns: Array) -> None:
        self._chosen = np.r_[self._chosen, columns]

    def _accuracy(self, columns: Array) -> float:
        model = self._make()
        model.fit(replace(self._train, features=self._train.features[:, columns], columns=()))
        guesses = model.assess(self._test.features[:, columns]).probability.argmax(axis=1)
        return float(np.mean(guesses == self._test.labels))


class GaussianTrial(Trial):
    """Scores a Gaussian classifier without refitting it.

    A Gaussian density factors as p(chosen)·p(new | chosen). For each gesture it keeps the
    covariance and the held-out residuals of all columns given the chosen ones, so a candidate
    costs one pass over its residuals. Covariances are (1 − shrinkage)·Σ + shrinkage·I.
    """

    def __init__(
        self, kind: GaussianKind, shrinkage: float, train: TrainingSet, test: TrainingSet
    ) -> None:
        groups = [train.features[train.labels == k] for k in range(len(train.gestures))]
        means = np.array([group.mean(axis=0) for group in groups])
        deviations = [group - mean for group, mean in zip(groups, means, strict=True)]
        if kind == "lda":
            deviations = [np.vstack(deviations)] * len(groups)
        covariances = np.array([d.T @ d / len(d) for d in deviations])
        identity = np.eye(means.shape[1])
        if kind == "naive_bayes":
            covariances *= identity
        self._covariances = (1 - shrinkage) * covariances + max(shrinkage, 1e-9) * identity
        self._residuals = np.ascontiguousarray(test.features.T) - means[..., None]
        """(gestures, columns, windows)"""
        self._costs = np.zeros((len(groups), len(test.labels)))
        """−2 ln p(chosen columns | gesture), but for a constant."""
        self._labels = test.labels

    def accuracies(self, candidates: Sequence[Array]) -> Array:
        if all(len(columns) == 1 for columns in candidates):
            return self._single_accuracies(np.concatenate(candidates))
        guesses = [(self._costs + self._cost(columns)).argmin(axis=0) for columns in candidates]
        return np.mean(np.array(guesses) == self._labels, axis=1)

    def add(self, columns: Array) -> None:
        self._costs += self._cost(columns)
        cross = self._covariances[:, columns]
        slopes = np.linalg.solve(cross[..., columns], cross).swapaxes(1, 2)
        for residuals, slope in zip(self._residuals, slopes, strict=True):
            residuals -= slope @ residuals[columns]
        self._covariances -= slopes @ cross

    def _cost(self, columns: Array) -> Array:
        block, residuals = self._covariances[:, columns][..., columns], self._residuals[:, columns]
        squared = np.einsum("kcw,kcw->kw", np.linalg.inv(block) @ residuals, residuals)
        return squared + np.linalg.slogdet(block)[1][:, None]

    def _single_accuracies(self, columns: Array) -> Array:
        lowest = np.full((len(columns), len(self._labels)), np.inf)
        own = np.empty_like(lowest)
        for k, covariance in enumerate(self._covariances):
            variances = covariance[columns, columns][:, None]
            cost = np.square(self._residuals[k, columns])
            cost /= variances
            cost += np.log(variances)
            cost += self._costs[k]
            mine = self._labels == k
            own[:, mine] = cost[:, mine]
            cost[:, mine] = np.inf
            np.minimum(lowest, cost, out=lowest)
        return np.mean(own < lowest, axis=1)
