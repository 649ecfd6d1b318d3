"""The search for the code and the number of latent variables with the lowest DMCEN."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from emg_ros.plugin import Array, progress
from emg_ros_plugins.pls_ecoc.codes import dense_random_code
from emg_ros_plugins.pls_ecoc.critical import accepted, critical_values
from emg_ros_plugins.pls_ecoc.pls import Regression
from emg_ros_plugins.pls_ecoc.scores import dmcen, frequencies

CODES_AT_ONCE = 20
# Enough to spread the cost of each NumPy call, and few enough to stay in the cache.
VALUES_AT_ONCE = 64_000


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
) -> Iterator[Candidate]:
    """Draw codes, and give each distinct one its best number of latent variables.

    Among equals, that is the one nearest to K − 1, the rank of the code. Fewer can part the
    training rows just as well, but leave some gestures told apart by little more than effort.
    """
    random, classes = np.random.default_rng(seed), len(trials[0].regression.shares)
    labels = np.concatenate([trial.labels for trial in trials])
    parts = [(trial.regression, trial.regression.project(trial.signals)) for trial in trials]
    preferred = np.argsort([abs(latent - classes + 1) for latent in latents], kind="stable")
    seen: set[bytes] = set()
    for start in progress(range(0, codes, CODES_AT_ONCE), "codes"):
        drawn = (dense_random_code(classes, random) for _ in range(start, codes)[:CODES_AT_ONCE])
        fresh = {code.tobytes(): code for code in drawn if code.tobytes() not in seen}
        if not fresh:
            continue
        seen.update(fresh)
        batch = list(fresh.values())
        memberships = np.concatenate([_memberships(*p, batch, latents) for p in parts], axis=1)
        verdicts = _verdicts(memberships, batch, labels, coverage)
        # Rounding lets equal tables tie, whatever order their terms were added in.
        scores = dmcen(frequencies(verdicts, labels)).round(10)
        for code, row in zip(batch, scores, strict=True):
            yield Candidate(code, latents[preferred[row[preferred].argmin()]], float(row.min()))


def choose(candidates: Iterator[Candidate], shortest: bool) -> Candidate:
    """The lowest DMCEN; among equals, the shortest code if asked, and else the first."""
    if shortest:
        return min(candidates, key=lambda candidate: (candidate.dmcen, candidate.code.shape[1]))
    best = next(candidates)
    # Nothing beats 0, so the remaining codes need not be tried.
    while best.dmcen > 0 and (rival := next(candidates, None)):
        best = rival if rival.dmcen < best.dmcen else best
    return best


def _memberships(regression: Regression, rows: Array, codes: list[Array], latents: range) -> Array:
    """The predicted one-hot labels, (codes, rows, latents, classes), in quick single precision."""
    pls = regression.fit(codes, latents[-1])
    used = np.arange(latents[-1])[:, None] < latents
    weights = pls.class_loadings.swapaxes(1, 2)[:, :, None] * used[..., None]
    centred = rows @ pls.rotation @ weights.reshape(len(codes), latents[-1], -1)
    shape = (len(codes), len(rows), len(latents), -1)
    return (centred + np.tile(regression.shares, len(latents))).astype(np.float32).reshape(shape)


def _verdicts(memberships: Array, codes: list[Array], labels: Array, coverage: float) -> Array:
    """Which classes accept each row, (codes, latents, rows, classes)."""
    _, rows, latents, classes = memberships.shape
    predictions = [
        (own.reshape(-1, classes) @ code.astype(np.float32)).reshape(rows, -1)
        for own, code in zip(memberships, codes, strict=True)
    ]
    words = [np.tile(code, latents) for code in codes]
    size = max(1, VALUES_AT_ONCE // predictions[0].size)
    limits = [
        critical_values(np.hstack(predictions[part]), np.hstack(words[part]), labels, coverage)[1]
        for part in (slice(start, start + size) for start in range(0, len(codes), size))
    ]
    split = np.split(np.hstack(limits), np.cumsum([word.shape[1] for word in words])[:-1], axis=1)
    verdicts = [
        accepted(predicted.reshape(rows, latents, -1), code, own.reshape(2, latents, -1))
        for predicted, code, own in zip(predictions, codes, split, strict=True)
    ]
    return np.array(verdicts).swapaxes(1, 2)
