"""The hidden layer of a network that is trained to reproduce its input."""

from __future__ import annotations

import warnings

import numpy as np

from emg_ros.plugin import Array, TrainingSet, within
from emg_ros_plugins.learning import thinned
from emg_ros_plugins.reducers.projection import Projection

MOST_WINDOWS = 3000


class Autoencoder(Projection):
    """tanh(W·x + b), trained with a linear output layer. Scale the columns first."""

    def __init__(self, components: int = 18, iterations: int = 150, seed: int = 0) -> None:
        super().__init__(components)
        within("iterations", iterations, 1, 100_000)
        self.iterations, self.seed = iterations, seed

    def learn(self, data: TrainingSet) -> None:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPRegressor

        self.mean_ = data.features.mean(axis=0)
        # One factor for all columns keeps their weights, and the neurons out of saturation.
        spread = float(np.linalg.norm(data.features.std(axis=0))) or 1.0
        scores = (thinned(data, MOST_WINDOWS).features - self.mean_) / spread
        network = MLPRegressor(
            hidden_layer_sizes=(min(self.components, scores.shape[1]),),
            activation="tanh",
            solver="lbfgs",
            alpha=0.0,
            tol=1e-9,
            max_iter=self.iterations,
            random_state=self.seed,
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # `iterations` is a budget.
            network.fit(scores, scores.squeeze())
        self.weights_, self.biases_ = network.coefs_[0] / spread, network.intercepts_[0]

    def project(self, features: Array) -> Array:
        return np.tanh((features - self.mean_) @ self.weights_ + self.biases_)
