"""The search for the code and the number of latent variables with the lowest DMCEN."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emg_ros.support.arrays import Array
from emg_ros.support.progress import progress
from emg_ros_plugins.pls_ecoc.codes import dense_random_code
from emg_ros_plugins.pls_ecoc.critical import accepted, critical_values
from emg_ros_plugins.pls_ecoc.pls import Regression
from emg_ros_plugins.pls_ecoc.scores import dmcen, frequencies


class Trial(NamedTuple):
    """A regression, and the labelled signals that it is judged on."""

    regression: Regression
    signals: Array
    labels: Array


class Candidate(NamedTuple):
    code: Array
    latent: int
    dmcen: float


def search(
    trials: Sequence[Trial], latents: range, codes: int, coverage: float, seed: int
) -> list[Candidate]:
    """Draw codes, and give each distinct one its best number of latent variables."""
    random, classes = np.random.default_rng(seed), len(trials[0].regression.shares)
    projections = [(t.regression, t.regression.project(t.signals)) for t in trials]
    labels = np.concatenate([trial.labels for trial in trials])
    found: dict[bytes, Candidate] = {}
    for _ in progress(range(codes), "codes"):
        code = dense_random_code(classes, random)
        if code.tobytes() in found:
            continue
        memberships = [r.memberships(r.fit(code, latents[-1]), rows) for r, rows in projections]
        predicted = code.T @ np.concatenate(memberships, axis=2)[latents[0] - 1 :]
        _, limits = critical_values(predicted, code[labels].T, coverage)
        verdicts = accepted(predicted, code, limits).swapaxes(1, 2)
        # Rounding lets equal tables tie, whatever order their terms were added in.
        scores = dmcen(frequencies(verdicts, labels)).round(10)
        found[code.tobytes()] = Candidate(code, latents[int(scores.argmin())], float(scores.min()))
    return list(found.values())


def choose(candidates: Sequence[Candidate], shortest: bool) -> Candidate:
    """The lowest DMCEN; among equals, the shortest code if asked, and else the first."""
    return min(candidates, key=lambda c: (c.dmcen, c.code.shape[1] if shortest else 0))
