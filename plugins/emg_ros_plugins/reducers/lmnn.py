"""Large-margin nearest neighbour, after Weinberger and Saul (JMLR 10, 2009)."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, TrainingSet, within
from emg_ros_plugins.learning import squared_distances, thinned
from emg_ros_plugins.reducers.projection import LinearProjection, principal_axes


class Lmnn(LinearProjection):
    """A linear map that draws each window to its own gesture and pushes the others a margin away.

    A window's targets come from other repetitions, since its overlapping neighbours are close
    under any map. It starts from the principal axes; scale the columns first.
    """

    def __init__(
        self, components: int = 40, neighbours: int = 3, iterations: int = 40, windows: int = 800
    ) -> None:
        super().__init__(components)
        within("neighbours", neighbours, 1, 100)
        within("iterations", iterations, 1, 10_000)
        within("windows", windows, 10, 5000)
        self.neighbours, self.iterations, self.windows = neighbours, iterations, windows

    def learn(self, data: TrainingSet) -> None:
        from scipy.optimize import minimize

        self.mean_ = data.features.mean(axis=0)
        data = thinned(data, self.windows)
        points = data.features - self.mean_
        start = principal_axes(points, self.components)
        targets = target_neighbours(points, data.labels, data.repetitions, self.neighbours)
        # In units of the usual distance to a target, the margin of 1 suits any scale.
        gaps = np.linalg.norm((points[:, None] - points[targets]) @ start, axis=-1)
        unit = float(np.median(gaps)) or 1.0
        result = minimize(
            loss_and_gradient,
            start.ravel(),
            (points / unit, data.labels, targets),
            method="L-BFGS-B",
            jac=True,
            options={"maxiter": self.iterations},
        )
        self.axes_ = result.x.reshape(start.shape) / unit


def target_neighbours(points: Array, labels: Array, repetitions: Array, count: int) -> Array:
    """(windows, count) rows of the same gesture; a window's own row where there are too few."""
    squared = squared_distances(points, points)
    squared += (repetitions[:, None] == repetitions) * squared.max()
    squared[labels[:, None] != labels] = np.inf
    np.fill_diagonal(squared, np.inf)
    nearest = np.argsort(squared, axis=1)[:, :count]
    found = np.isfinite(np.take_along_axis(squared, nearest, axis=1))
    return np.where(found, nearest, np.arange(len(points))[:, None])


def loss_and_gradient(
    flat_axes: Array, points: Array, labels: Array, targets: Array
) -> tuple[float, Array]:
    """Σ d(i, j) + Σ max(0, 1 + d(i, j) − d(i, l)), over targets j and impostors l, a window.

    d is the squared distance after the map.
    """
    mapped = points @ flat_axes.reshape(points.shape[1], -1)
    squared = squared_distances(mapped, mapped)
    to_targets = np.take_along_axis(squared, targets, axis=1)
    near = squared < 1 + to_targets.max(axis=1, keepdims=True)
    rows, impostors = np.nonzero(near & (labels[:, None] != labels))
    hinges = np.maximum(1 + to_targets[rows] - squared[rows, impostors][:, None], 0)
    # The loss is Σ weight(i, j)·d(i, j) plus a constant, whose gradient is a graph Laplacian.
    weights, everyone = np.zeros_like(squared), np.arange(len(points))
    weights[rows, impostors] = -np.count_nonzero(hinges, axis=1)
    for target, active in zip(targets.T, hinges.T > 0, strict=True):
        weights[everyone, target] += 1 + np.bincount(rows[active], minlength=len(points))
    degrees = weights.sum(axis=0) + weights.sum(axis=1)
    gradient = 2 * points.T @ (degrees[:, None] * mapped - weights @ mapped - weights.T @ mapped)
    return float(to_targets.sum() + hinges.sum()) / len(points), gradient.ravel() / len(points)
