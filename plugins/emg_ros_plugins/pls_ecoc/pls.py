"""PLS2 of class codes on signals, arranged so that many codes share one pass over the signals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from emg_ros import EmgError
from emg_ros.support.arrays import Array

# A variance or a covariance this small beside the first is rounding.
NEGLIGIBLE = 1e-12


class Pls(NamedTuple):
    """For centred X: scores T = X R, X ≈ T Pᵀ, and the centred one-hot labels ≈ T Gᵀ."""

    rotation: Array
    """R, (variables, latent)"""
    loadings: Array
    """P, (variables, latent)"""
    class_loadings: Array
    """G, (classes, latent). For the code M, PLS's own Y loadings are Mᵀ G."""


class Regression:
    """One training set, on its principal axes: there are no more of those than it has rows.

    With D the one-hot labels, Y = D M. So XᵀY = (XᵀD) M, and XᵀX is diagonal on these axes.
    The fit is the kernel algorithm of Dayal and MacGregor, J. Chemometrics 11(1), 1997.
    """

    def __init__(self, signals: Array, labels: Array, classes: int) -> None:
        self.mean = signals.mean(axis=0)
        centred = signals - self.mean
        wide = centred.shape[1] > len(centred)
        energies, axes = np.linalg.eigh(centred @ centred.T if wide else centred.T @ centred)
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

    def fit(self, code: Array, latent: int) -> Pls:
        """The fit on the axes. Latent variables beyond what the data can give are zero."""
        values, vectors = np.linalg.eigh(code.astype(float) @ code.T)
        root = vectors * np.sqrt(np.maximum(values, 0))
        cross = self._cross.copy()
        rotation, loadings = np.zeros((2, len(cross), latent))
        class_loadings, first = np.zeros((len(code), latent)), 0.0
        for a in range(min(latent, len(cross))):
            # The weight is the leading left singular vector of what is left of XᵀY.
            coded = cross @ root
            values, vectors = np.linalg.eigh(coded.T @ coded)
            first = first or values[-1]
            if values[-1] <= NEGLIGIBLE**2 * first:
                break
            weight = coded @ vectors[:, -1] / np.sqrt(values[-1])
            direction = weight - rotation @ (weight @ loadings)
            spread = self._energies * direction
            energy, covariances = direction @ spread, direction @ cross
            rotation[:, a], loadings[:, a] = direction, spread / energy
            class_loadings[:, a] = covariances / energy
            cross -= loadings[:, a, None] * covariances
        return Pls(rotation, loadings, class_loadings)

    def memberships(self, pls: Pls, projected: Array) -> Array:
        """The predicted one-hot labels with 1, 2, … latent variables, (latent, classes, rows)."""
        terms = pls.class_loadings.T[:, :, None] * (projected @ pls.rotation).T[:, None]
        return self.shares[:, None] + terms.cumsum(axis=0)

    def on_variables(self, pls: Pls) -> Pls:
        """The same fit for centred signals."""
        return Pls(self.axes @ pls.rotation, self.axes @ pls.loadings, pls.class_loadings)
