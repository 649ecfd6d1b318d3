"""Figures of a confusion matrix, and tests of whether pipelines differ.

The tests take (blocks, treatments) scores: a row for each wearer or fold, a column a pipeline.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from emg_ros.support.arrays import Array

ALPHA = 0.05
PLATEAU_TOLERANCE = 0.05


def class_figures(confusion: Array) -> dict[str, Array]:
    """Each class's figures in percent, from (true, guessed) counts; NaN where undefined."""
    right, true, guessed = np.diag(confusion), confusion.sum(axis=1), confusion.sum(axis=0)
    others = confusion.sum() - true
    with np.errstate(invalid="ignore"):
        return {
            "sensitivity": 100 * right / true,
            "specificity": 100 * (others - guessed + right) / others,
            "precision": 100 * right / guessed,
            "f1": 200 * right / (true + guessed),
        }


def plateau(counts: Sequence[int], accuracies: Sequence[float]) -> int:
    """The fewest features whose accuracy is within 5 % of the best, after Shaw et al. (2024)."""
    enough = (1 - PLATEAU_TOLERANCE) * max(accuracies)
    return next(n for n, accuracy in zip(counts, accuracies, strict=True) if accuracy >= enough)


class Anova(NamedTuple):
    f: float
    p: float
    error: float
    """The mean square within treatments."""
    freedom: int


def anova(scores: Array) -> Anova:
    """One-way analysis of variance. Some treatment's scores must vary."""
    blocks, treatments = scores.shape
    error, freedom = float(scores.var(axis=0, ddof=1).mean()), treatments * (blocks - 1)
    f = blocks * float(scores.mean(axis=0).var(ddof=1)) / error
    return Anova(f, float(stats.f.sf(f, treatments - 1, freedom)), error, freedom)


class Duncan(NamedTuple):
    ranges: list[float]
    """The least significant range of 2, 3, ... ranked means."""
    different: Array
    """(treatments, treatments)"""
    letters: list[str]
    """Treatments that share a letter do not differ."""


def duncan(scores: Array) -> Duncan:
    """Duncan's multiple range test (Biometrics 11, 1955), for up to 26 treatments."""
    (blocks, count), (_, _, error, freedom) = scores.shape, anova(scores)
    spans = np.arange(2, count + 1)
    quantiles = stats.studentized_range.ppf((1 - ALPHA) ** (spans - 1), spans, freedom)
    ranges = np.maximum.accumulate(quantiles) * np.sqrt(error / blocks)
    order = np.argsort(-scores.mean(axis=0), kind="stable")
    means = scores.mean(axis=0)[order]
    different, letters = np.ones((count, count), dtype=bool), [""] * count
    covered, groups = -1, 0
    for first in range(count):
        # No two means differ inside a range that is itself not significant.
        alike = np.flatnonzero(means[first] - means[first + 1 :] <= ranges[: count - first - 1])
        last = first + (int(alike[-1]) + 1 if len(alike) else 0)
        if last > covered:
            members = order[first : last + 1]
            different[np.ix_(members, members)] = False
            for member in members:
                letters[member] += chr(ord("a") + groups)
            covered, groups = last, groups + 1
    return Duncan(ranges.tolist(), different, letters)


class Friedman(NamedTuple):
    statistic: float
    p: float
    ranks: Array
    """(treatments,) the mean rank, where 1 is the best."""
    pairs: Array
    """(treatments, treatments) p of Nemenyi's test, which is Tukey's on ranks."""


def friedman(scores: Array) -> Friedman:
    """Friedman's test, corrected for ties. Unlike SciPy's, it takes two treatments as well."""
    blocks, count = scores.shape
    ranks = stats.rankdata(-scores, axis=1)
    means, variance = ranks.mean(axis=0), float(ranks.var(axis=1, ddof=1).mean())
    if not variance:
        return Friedman(0.0, 1.0, means, np.ones((count, count)))
    statistic = blocks * float(np.square(means - means.mean()).sum()) / variance
    gaps = np.abs(means[:, None] - means) / np.sqrt(variance / blocks)
    pairs = stats.studentized_range.sf(gaps, count, np.inf)
    return Friedman(statistic, float(stats.chi2.sf(statistic, count - 1)), means, pairs)
