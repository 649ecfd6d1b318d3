"""The extreme learning machine of Huang, Zhu and Siew (Neurocomputing 70, 2006)."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, TrainingSet, within
from emg_ros_plugins.models.discriminant import softmax
from emg_ros_plugins.models.guarded import Guarded

# The outputs aim at 0 and 1. With this, a lead of 0.3 gives odds of 20 to 1.
SHARPNESS = 10.0


class Elm(Guarded):
    """Extreme learning machine: a random tanh layer, and outputs by ridge regression."""

    def __init__(
        self, neurons: int = 800, ridge: float = 1.0, seed: int = 0, standardise: bool = True
    ) -> None:
        super().__init__(standardise)
        within("neurons", neurons, 1, 10_000)
        within("ridge", ridge, 1e-6, 1e6)
        self.neurons, self.ridge, self.seed = neurons, ridge, seed

    def learn(self, data: TrainingSet) -> None:
        random = np.random.default_rng(self.seed)
        # Inputs of unit variance keep the neurons between linear and saturated.
        size = float(np.linalg.norm(data.features.std(axis=0))) or 1.0
        self.inputs_ = random.normal(size=(data.features.shape[1], self.neurons)) / size
        self.biases_ = random.normal(size=self.neurons)
        hidden, wanted = self._hidden(data.features), np.eye(len(data.gestures))[data.labels]
        if len(hidden) < self.neurons:  # The same solution, from the smaller system.
            gram = hidden @ hidden.T + self.ridge * np.eye(len(hidden))
            self.outputs_ = hidden.T @ np.linalg.solve(gram, wanted)
        else:
            gram = hidden.T @ hidden + self.ridge * np.eye(self.neurons)
            self.outputs_ = np.linalg.solve(gram, hidden.T @ wanted)

    def probabilities(self, features: Array) -> Array:
        return softmax(SHARPNESS * self._hidden(features) @ self.outputs_)

    def _hidden(self, features: Array) -> Array:
        return np.tanh(features @ self.inputs_ + self.biases_)
