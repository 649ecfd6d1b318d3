"""PLS2 of class codes on signals, arranged so that many codes share one pass over the signals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emg_ros.plugin import Array, EmgError

# A variance or a covariance this small beside the first is rounding.
NEGLIGIBLE = 1e-12


class Pls(NamedTuple):
    """For centred X: scores T = X R, X ≈ T Pᵀ, and the centred one-hot labels ≈ T Gᵀ.

    The fits of several codes are stacked along a first axis.
    """

    rotation: Array
    """R, (variables, latent)"""
    loadings: Array
    """P, (variables, latent)"""
    class_loadings: Array
    """G, (classes, latent). For the code M, PLS's own Y loadings are Mᵀ G."""


def smaller_gram(rows: Array) -> Array:
    """X Xᵀ for a wide X, and else XᵀX. Their eigenvalues other than 0 are the same."""
    return rows @ rows.T if rows.shape[1] > len(rows) else rows.T @ rows


class Regression:
    """One training set, on its principal axes: there are no more of those than it has rows.

    With D the one-hot labels, Y = D M. So XᵀY = (XᵀD) M, and XᵀX is diagonal on these axes.
    The fit is the kernel algorithm of Dayal and MacGregor, J. Chemometrics 11(1), 1997.
    """

    def __init__(self, signals: Array, labels: Array, classes: int) -> None:
        self.mean = signals.mean(axis=0)
        centred = signals - self.mean
        wide = centred.shape[1] > len(centred)
        energies, axes = np.linalg.eigh(smaller_gram(centred))
        kept = energies > NEGLIGIBLE * energies[-1]
        if not kept.any():
            raise EmgError("pls_ecoc has nothing to learn from: every feature is constant")
        self._energies, axes = energies[kept], axes[:, kept]
        self.axes = centred.T @ (axes / np.sqrt(self._energies)) if wide else axes
        members = np.eye(classes)[labels]
        self.shares = members.mean(axis=0)
        self._cross = self.project(signals).T @ (members - self.shares)

    def project(self, signals: Array) -> Array:
        """Centre (rows, variables), and put them on the axes."""
        return (signals - self.mean) @ self.axes

    def fit(self, codes: Sequence[Array], latent: int) -> Pls:
        """One fit a code, on the axes. Latent variables beyond what the data can give are zero."""
        values, vectors = np.linalg.eigh([code.astype(float) @ code.T for code in codes])
        roots = vectors * np.sqrt(np.maximum(values, 0))[:, None]
        cross = np.repeat(self._cross[None], len(codes), axis=0)
        rotation, loadings = np.zeros((2, len(codes), len(self._energies), latent))
        class_loadings = np.zeros((len(codes), len(self.shares), latent))
        rounding = NEGLIGIBLE**2 * np.sum(self._cross**2) * values[:, -1]
        for a in range(min(latent, len(self._energies))):
            # The weight is the leading left singular vector of what is left of XᵀY.
            coded = cross @ roots
            values, vectors = np.linalg.eigh(coded.swapaxes(1, 2) @ coded)
            strength = np.where(values[:, -1] > rounding, values[:, -1], np.inf)
            weight = coded @ vectors[:, :, -1:] / np.sqrt(strength)[:, None, None]
            direction = weight - rotation @ (loadings.swapaxes(1, 2) @ weight)
            spread = self._energies[:, None] * direction
            energy = direction.swapaxes(1, 2) @ spread + 1e-300
            covariances, loading = direction.swapaxes(1, 2) @ cross, spread / energy
            rotation[..., a], loadings[..., a] = direction[..., 0], loading[..., 0]
            class_loadings[..., a] = (covariances / energy)[:, 0]
            cross -= loading * covariances
        return Pls(rotation, loadings, class_loadings)

    def fit_one(self, code: Array, latent: int) -> Pls:
        """The fit of one code, for centred signals."""
        rotation, loadings, class_loadings = (part[0] for part in self.fit([code], latent))
        return Pls(self.axes @ rotation, self.axes @ loadings, class_loadings)
