"""Averaging features for as long as the movement stays the same."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from emg_ros.plugin import Array, Trained

MEMORY_SECONDS = 1.0
# The movement has changed when the newest window is this many times nearer to another gesture,
CHANGE = 1.16
# or when its distance or its mismatch is this many times that of the windows before it.
JUMPS = np.array([1.45, 1.8])


class View(NamedTuple):
    """The model's view of the average. The arrays hold one value a class."""

    distances: list[float]
    """In units of the usual distance."""
    probabilities: Array
    newest: list[float]
    """The mismatches of the newest window alone."""
    windows: float
    """How many windows the average is worth."""


def mismatches(distances: list[float]) -> list[float]:
    """Each class's distance, times its ratio to the nearest of the other classes'."""
    nearest, second = sorted(distances)[:2]
    return [d * d / (second if d == nearest else nearest) for d in distances]


class Average:
    """Noise shrinks in an average, and the offset of an untrained movement does not."""

    def __init__(self, trained: Trained) -> None:
        self._model, self._rest = trained.model, trained.rest
        self._usual = np.array(trained.thresholds)
        self._memory = max(1.0, MEMORY_SECONDS / trained.step_seconds)
        self.reset()

    def reset(self) -> None:
        self._mean: Array | None = None
        self._windows, self._followed, self._fit = 0.0, -1, np.zeros(2)

    def add(self, features: Array) -> View:
        """Take one window's (1, columns) reduced features."""
        windows = min(self._windows + 1, self._memory)
        mean = features if self._mean is None else self._mean + (features - self._mean) / windows
        # One call judges both the window and the average that it may become part of.
        probability, distance = self._model.assess(np.concatenate((features, mean)))
        alone, averaged = np.maximum(distance / self._usual, 1e-12).tolist()
        newest, nearest = mismatches(alone), alone.index(min(alone))
        # Rest ends a gesture at once.
        change = 1.0 if nearest == self._rest else CHANGE
        changed = self._mean is None or alone[self._followed] > change * alone[nearest]
        if changed:
            self._followed = nearest
        fit = np.array([alone[self._followed], newest[self._followed]])
        if changed or (fit > JUMPS * self._fit).any():
            self._mean, self._windows, self._fit = features, 1.0, fit
            return View(alone, probability[0], newest, 1.0)
        self._mean, self._windows = mean, windows
        self._fit += (fit - self._fit) / windows
        return View(averaged, probability[1], newest, windows)
