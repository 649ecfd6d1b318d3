"""Averaging features for as long as the best guess stays the same."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from emg_ros.contracts import Model
from emg_ros.support.arrays import Array


class Evidence(NamedTuple):
    """The model's view of the average. The lists hold one value a gesture."""

    best: int
    probability: list[float]
    distance: list[float]
    latest: list[float]
    """The distance of the newest window alone."""
    windows: float
    """How many windows the average is worth."""


class Accumulator:
    """Noise shrinks in an average, and the offset of an untrained movement does not.

    A window with another best guess starts a new average, so a change of gesture shows at once.
    """

    def __init__(self, model: Model, memory: float) -> None:
        """`memory` is in windows; 1 or less judges each alone."""
        self._model = model
        self._memory = memory
        self.reset()

    def reset(self) -> None:
        self._mean: Array | None = None
        self._windows = 0.0
        self._best = -1

    def add(self, features: Array) -> Evidence:
        """Take one window's (1, columns) reduced features."""
        windows = min(self._windows + 1, self._memory)
        if self._mean is not None:
            # One call judges both the window and the average that it may become part of.
            mean = self._mean + (features - self._mean) / windows
            features = np.concatenate((features, mean))
        assessment = self._model.assess(features)
        guesses = assessment.probability.argmax(axis=1).tolist()
        row = -1 if guesses[0] == self._best and self._mean is not None else 0
        self._windows = windows if row else 1.0
        self._best = guesses[row]
        if self._memory > 1:
            self._mean = features[row][None]
        distance = assessment.distance.tolist()
        probability = assessment.probability[row].tolist()
        return Evidence(self._best, probability, distance[row], distance[0], self._windows)
