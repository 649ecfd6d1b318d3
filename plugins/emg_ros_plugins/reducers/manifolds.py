"""Curved embeddings, each with a mapping for new windows. Scale the columns first."""

from __future__ import annotations

import warnings

import numpy as np

from emg_ros.plugin import Array, TrainingSet, within
from emg_ros_plugins.learning import squared_distances, thinned
from emg_ros_plugins.models.discriminant import softmax
from emg_ros_plugins.reducers.projection import Projection, principal_axes


class Isomap(Projection):
    """Keeps distances along a graph of neighbours (Tenenbaum, de Silva and Langford, 2000).

    A new window joins the graph through its nearest training windows.
    """

    def __init__(self, components: int = 16, neighbours: int = 12, windows: int = 800) -> None:
        super().__init__(components)
        within("neighbours", neighbours, 1, 1000)
        within("windows", windows, 10, 4000)
        self.neighbours, self.windows = neighbours, windows

    def learn(self, data: TrainingSet) -> None:
        from sklearn import manifold

        self.points_ = thinned(data, self.windows).features
        others = len(self.points_) - 1
        isomap = manifold.Isomap(
            n_neighbors=min(self.neighbours, others),
            n_components=min(self.components, others, self.points_.shape[1]),
            eigen_solver="dense",
        )
        with warnings.catch_warnings():
            # Well-parted gestures are islands, which scikit-learn joins and then warns of.
            warnings.filterwarnings("ignore", "The number of connected components|Changing the")
            embedding = isomap.fit_transform(self.points_)
        self.geodesics_ = isomap.dist_matrix_.astype(np.float32)
        variances = np.square(embedding).sum(axis=0)
        kept = variances >= 1e-9 * variances.max()
        self.axes_ = embedding[:, kept] / np.maximum(variances[kept], 1e-300)
        self.mean_square_ = np.square(isomap.dist_matrix_).mean(axis=0)

    def project(self, features: Array) -> Array:
        direct = np.sqrt(squared_distances(features, self.points_))
        nearest = np.argsort(direct, axis=1)[:, : min(self.neighbours, len(self.points_) - 1)]
        along, rows = np.full_like(direct, np.inf), np.arange(len(direct))
        for through in nearest.T:
            np.minimum(along, direct[rows, through][:, None] + self.geodesics_[through], out=along)
        return (self.mean_square_ - along**2) @ self.axes_ / 2


class Charting(Projection):
    """Manifold charting (Brand, NIPS 2002): local PCAs, each mapped into one space.

    A window is the weighted mean of where the charts put it. The maps are those under which
    overlapping charts disagree least, which is one generalised eigenproblem.
    """

    def __init__(self, components: int = 16, charts: int = 12, seed: int = 0) -> None:
        super().__init__(components)
        within("charts", charts, 1, 100)
        self.charts, self.seed = charts, seed

    def learn(self, data: TrainingSet) -> None:
        from scipy.linalg import block_diag, eigh
        from sklearn.cluster import KMeans

        points = thinned(data, 5000).features
        count = min(self.charts, len(np.unique(points, axis=0)))
        self.centres_ = KMeans(count, n_init=1, random_state=self.seed).fit(points).cluster_centers_
        # Charts as wide as their clusters overlap, and only overlaps tie them together.
        self.width_ = float(squared_distances(points, self.centres_).min(axis=1).mean()) or 1.0
        shares, size = self._shares(points), min(self.components, points.shape[1])
        self.axes_ = np.zeros((count, points.shape[1], size))
        for chart, (centre, share) in enumerate(zip(self.centres_, shares.T, strict=True)):
            axes = principal_axes((points - centre) * np.sqrt(share)[:, None], size)
            self.axes_[chart, :, : axes.shape[1]] = axes / np.sqrt(self.width_)
        local = self._local(points)
        blended = (local * shares[..., None]).reshape(len(points), -1)
        apart = block_diag(*np.einsum("wk,wki,wkj->kij", shares, local, local, optimize=True))
        blended -= blended.mean(axis=0)  # Or the best agreement is to put all in one place.
        ridge = 1e-6 * np.trace(apart) / len(apart) * np.eye(len(apart))
        maps = eigh(blended.T @ blended, apart + ridge)[1][:, ::-1][:, :size]
        self.maps_ = maps * np.sqrt(len(points))

    def project(self, features: Array) -> Array:
        blended = self._local(features) * self._shares(features)[..., None]
        return blended.reshape(len(features), -1) @ self.maps_

    def _shares(self, features: Array) -> Array:
        return softmax(-squared_distances(features, self.centres_) / (2 * self.width_))

    def _local(self, features: Array) -> Array:
        """(windows, charts, components + 1): each chart's coordinates, and a 1 for its offset."""
        local = (features @ self.axes_ - self.centres_[:, None] @ self.axes_).swapaxes(0, 1)
        return np.concatenate((local, np.ones((*local.shape[:2], 1))), axis=2)


class Tsne(Projection):
    """t-SNE (van der Maaten and Hinton, 2008), extended to new windows by a Gaussian kernel.

    A window lands at the weighted mean of the training windows' places, with a kernel as wide as
    the gap from its nearest neighbour to its `neighbours`-th.
    """

    def __init__(
        self,
        components: int = 3,
        perplexity: float = 40.0,
        neighbours: int = 5,
        windows: int = 400,
        seed: int = 0,
    ) -> None:
        super().__init__(components)
        within("perplexity", perplexity, 1, 1000)
        within("neighbours", neighbours, 2, 1000)
        within("windows", windows, 10, 5000)
        self.perplexity, self.neighbours = perplexity, neighbours
        self.windows, self.seed = windows, seed

    def learn(self, data: TrainingSet) -> None:
        from sklearn.manifold import TSNE

        self.points_ = thinned(data, self.windows).features
        components = min(self.components, *self.points_.shape)
        tsne = TSNE(
            components,
            perplexity=min(self.perplexity, max(1.0, (len(self.points_) - 1) / 3)),
            method="barnes_hut" if components < 3 else "exact",
            random_state=self.seed,
        )
        # It works in float32, in which the squares of volts would vanish.
        self.places_ = tsne.fit_transform(self.points_ / (self.points_.std() or 1.0))

    def project(self, features: Array) -> Array:
        squared = squared_distances(features, self.points_)
        squared -= squared.min(axis=1, keepdims=True)
        rank = min(self.neighbours, len(self.points_)) - 1
        width = np.partition(squared, rank, axis=1)[:, rank : rank + 1]
        return softmax(-2 * squared / np.maximum(width, 1e-150)) @ self.places_
