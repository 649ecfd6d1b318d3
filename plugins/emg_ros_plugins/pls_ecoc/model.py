"""The PLS-ECOC model."""

from __future__ import annotations

import copy
from typing import Literal

import numpy as np

from emg_ros.plugin import (
    Array,
    Assessment,
    ClassModel,
    EmgError,
    HeldOut,
    TrainingSet,
    row_energies,
    within,
)
from emg_ros_plugins.learning import spread_of, thinned
from emg_ros_plugins.models.discriminant import softmax
from emg_ros_plugins.pls_ecoc.box import q_limit, t2_limit
from emg_ros_plugins.pls_ecoc.critical import NARROWEST, critical_values
from emg_ros_plugins.pls_ecoc.pls import NEGLIGIBLE, Regression, smaller_gram
from emg_ros_plugins.pls_ecoc.search import Candidate, Trial, choose, search

MOST_FOLDS = 4
# Windows overlap, so this many rank the codes as well as all of them would.
SEARCH_WINDOWS = 600
MOST_WINDOWS = 4000
# A Gaussian's 0.99 quantile lies this many deviations out, which turns distances into odds.
DEVIATIONS = 2.33


class PlsEcoc(ClassModel):
    """Sarabia et al., 2023: PLS predicts a code word, and each gesture accepts it or not.

    A bit's distance runs from 0 at its group's mean prediction to 1 at the critical value. The
    box's runs to 1 at its limits, from the median of √T² and from √Q = 0. A gesture's distance is
    that of its worst bit, or the box's if greater. The best guess, which is the paper's forced
    decision, leaves the box out.

    `limits` says whose predictions rank the codes and set the critical values and the box:
    the `fitted` rows', as in the paper, or those of `held_out` repetitions. A window is outside
    the box when `either` of T² and Q is over its limit, or only when `both` are.
    """

    def __init__(
        self,
        codes: int = 280,
        latent: tuple[int, int] | None = None,
        coverage: float = 0.99,
        limits: Literal["fitted", "held_out"] = "held_out",
        box: Literal["either", "both", "none"] = "either",
        box_confidence: float = 0.95,
        shortest: bool = False,
        standardise: bool = False,
        seed: int = 0,
    ) -> None:
        within("codes", codes, 1, 100_000)
        within("coverage", coverage, 0.75, 0.9999)
        within("box_confidence", box_confidence, 0.5, 0.9999)
        within("seed", seed, 0, 2**32 - 1)
        if latent and not 1 <= latent[0] <= latent[1] <= 200:
            raise EmgError(f"latent must be [fewest, most] within 1 to 200, not {list(latent)}")
        self.codes = codes
        self.latent = latent
        self.coverage = coverage
        self.limits = limits
        self.box = box
        self.box_confidence = box_confidence
        self.shortest = shortest
        self.standardise = standardise
        self.seed = seed

    def fit(self, data: TrainingSet) -> None:
        data = thinned(data, MOST_WINDOWS)
        self.scale_ = spread_of(data.features) if self.standardise else np.ones(1)
        whole = self._regression(data)
        held_out = self.limits == "held_out"
        parts = (
            [(self._regression(seen), unseen) for seen, unseen in _folds(data)]
            if held_out
            else [(whole, data)]
        )
        choice = self._search(parts)
        self.code_, self.dmcen_ = choice.code, choice.dmcen
        self._regress(whole, data, choice.latent)
        if held_out:
            self._set_limits(
                [(self._refitted(seen), unseen) for seen, unseen in _folds(data)], data
            )
        else:
            self._set_limits([(self, data)], data)

    def calibrate(self, data: TrainingSet) -> list[HeldOut]:
        self.fit(data)
        folds = []
        for seen, unseen in _folds(thinned(data, MOST_WINDOWS)):
            unaware = self._refitted(seen)
            if self.limits == "fitted":
                unaware._set_limits([(unaware, seen)], seen)
            folds.append(HeldOut.of(unseen, unaware))
        return folds

    def assess(self, features: Array) -> Assessment:
        predicted, t2, residuals = self._project(features)
        worst = ((predicted[:, None] - self.origins_) * self.slopes_).max(axis=2)
        probability = softmax(-0.5 * DEVIATIONS**2 * worst * np.abs(worst))
        outside = 0.0
        if self.box != "none":
            combine = np.maximum if self.box == "either" else np.minimum
            along = (np.sqrt(t2) - self.t_usual_) / (self.t_limit_ - self.t_usual_)
            outside = combine(along, np.sqrt(row_energies(residuals) / self.q_limit_))[:, None]
        return Assessment(probability, np.maximum(worst, np.maximum(outside, 0)))

    def predict_code(self, features: Array) -> Array:
        """Ŷ, (windows, bits)"""
        return self._project(features)[0]

    def _project(self, features: Array) -> tuple[Array, Array, Array]:
        """The predicted code, T² and the residuals."""
        centred = features / self.scale_ - self.mean_
        scores = centred @ self.rotation_
        predicted = scores @ self.code_loadings_ + self.intercept_
        return predicted, scores**2 @ self.precisions_, centred - scores @ self.loadings_.T

    def _regression(self, data: TrainingSet) -> Regression:
        return Regression(data.features / self.scale_, data.labels, len(data.gestures))

    def _search(self, parts: list[tuple[Regression, TrainingSet]]) -> Candidate:
        fewest, most = self.latent or (1, len(parts[0][1].gestures))
        most = min(most, *(regression.axes.shape[1] for regression, _ in parts))
        samples = [(r, thinned(rows, SEARCH_WINDOWS // len(parts))) for r, rows in parts]
        trials = [Trial(r, rows.features / self.scale_, rows.labels) for r, rows in samples]
        latents = range(min(fewest, most), most + 1)
        return choose(search(trials, latents, self.codes, self.coverage, self.seed), self.shortest)

    def _regress(self, regression: Regression, data: TrainingSet, latent: int) -> None:
        latent = min(latent, regression.axes.shape[1])
        pls = regression.fit_one(self.code_, latent)
        self.mean_, self.rotation_, self.loadings_ = regression.mean, pls.rotation, pls.loadings
        self.code_loadings_ = pls.class_loadings.T @ self.code_
        self.intercept_ = regression.shares @ self.code_
        variances = ((data.features / self.scale_ - self.mean_) @ pls.rotation).var(axis=0, ddof=1)
        self.precisions_ = 1 / np.where(variances > 0, variances, np.inf)

    def _refitted(self, seen: TrainingSet) -> PlsEcoc:
        """The same code and limits, on a regression of some of the rows."""
        twin = copy.copy(self)
        twin._regress(self._regression(seen), seen, self.rotation_.shape[1])
        return twin

    def _set_limits(self, parts: list[tuple[PlsEcoc, TrainingSet]], data: TrainingSet) -> None:
        projections = [model._project(rows.features) for model, rows in parts]
        predicted, t2, residuals = (np.concatenate(p) for p in zip(*projections, strict=True))
        labels = np.concatenate([rows.labels for _, rows in parts])
        means, limits = critical_values(predicted, self.code_, labels, self.coverage)
        group = (self.code_ > 0).astype(int), np.arange(self.code_.shape[1])
        reach = np.maximum((means[group] - limits[group]) * self.code_, NARROWEST)
        self.origins_, self.slopes_ = limits[group] + self.code_ * reach, -self.code_ / reach
        if self.limits == "held_out":
            t2_most = np.quantile(t2, self.box_confidence)
            q_most = np.quantile(row_energies(residuals), self.box_confidence)
        else:
            t2_most = t2_limit(len(labels), self.rotation_.shape[1], self.box_confidence)
            variances = np.linalg.eigvalsh(smaller_gram(residuals)).clip(0) / (len(labels) - 1)
            q_most = q_limit(variances, self.box_confidence)
        # With as many latent variables as columns, the residuals are nothing but rounding.
        self.q_limit_ = max(q_most, NEGLIGIBLE * (data.features / self.scale_).var(axis=0).sum())
        self.t_limit_ = np.sqrt(max(t2_most, NEGLIGIBLE))
        # Gestures lie away from the centre, so a narrower box must not shrink towards it.
        self.t_usual_ = min(np.sqrt(np.median(t2)), 0.9 * self.t_limit_)


def _folds(data: TrainingSet) -> list[tuple[TrainingSet, TrainingSet]]:
    """The rows without each group of repetitions, and that group's."""
    groups = np.empty(len(data.labels), dtype=int)
    for k, name in enumerate(data.gestures):
        numbers, ranks = np.unique(data.repetitions[data.labels == k], return_inverse=True)
        if len(numbers) < 2:
            raise EmgError(f"pls_ecoc holds out a repetition, and '{name}' has only {len(numbers)}")
        groups[data.labels == k] = ranks % MOST_FOLDS
    return [(data.rows(groups != g), data.rows(groups == g)) for g in np.unique(groups)]
