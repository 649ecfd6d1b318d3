"""Fitting a recipe, with thresholds from held-out repetitions."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from emg_ros.contracts import CalibratedModel, TrainingSet
from emg_ros.decoding.decoder import Decoder, Pipeline
from emg_ros.decoding.recipe import Recipe, Rejection
from emg_ros.recordings.recording import Recording
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgWarning
from emg_ros.support.progress import progress
from emg_ros.training.advice import Advice, Fold, advise
from emg_ros.training.examples import Examples, collect
from emg_ros.training.pauses import with_long_pauses
from emg_ros.training.reduction import fit_reducers

MOST_FOLDS = 4
BATCH_WINDOWS = 512
# Rest moves nothing, and the gate waits for it after a fault, so its threshold can be wide.
REST_RECALL = 0.95
# Intensity runs from half a gesture's weakest training amplitude to a little above its strongest.
EFFORT_PERCENTILES = (5, 95)
EFFORT_REACH = (0.5, 1.2)


def train(recordings: Sequence[Recording], recipe: Recipe, rest: str | None = None) -> Decoder:
    """Train on labelled recordings. Without `rest`, a class named rest is the rest class."""
    return _fit(_examples(recordings, recipe, rest), recipe)[0]


def train_with_advice(
    recordings: Sequence[Recording], recipe: Recipe, rest: str | None = None
) -> tuple[Decoder, Advice]:
    """Train, and say how each gesture did on held-out repetitions and what to mend."""
    examples = _examples(recordings, recipe, rest)
    decoder, folds = _fit(examples, recipe)
    return decoder, advise(decoder, examples, folds, recordings)


def fit_pipeline(recipe: Recipe, data: TrainingSet) -> Pipeline:
    reducers, reduced = fit_reducers(recipe.reducers, data)
    model = recipe.model.make("model")
    model.fit(reduced)
    return Pipeline(reducers, model)


def fit_folds(recipe: Recipe, data: TrainingSet) -> list[Fold]:
    """Fit a pipeline without each group of repetitions in turn."""
    groups = data.repetitions % MOST_FOLDS
    tests = [groups == group for group in np.unique(groups)]
    return [
        Fold(test, fit_pipeline(recipe, data.rows(~test)))
        for test in progress(tests, "held-out repetitions")
    ]


def find_thresholds(
    data: TrainingSet, held_out: Array, fitted: Array, rejection: Rejection
) -> Array:
    """One threshold a gesture, from each window's two distances to its own gesture."""
    weight, thresholds = rejection.held_out_weight, []
    for k in range(len(data.gestures)):
        own = data.labels == k
        rows = data.labels != data.rest if rejection.shared else own
        wide, narrow = (np.quantile(d[rows], rejection.recall) for d in (held_out, fitted))
        threshold = rejection.margin * wide**weight * narrow ** (1 - weight)
        if k == data.rest:
            threshold = max(threshold, np.quantile(held_out[own], REST_RECALL))
        thresholds.append(threshold)
    return np.maximum(thresholds, 1e-12)


def _examples(recordings: Sequence[Recording], recipe: Recipe, rest: str | None) -> Examples:
    if isinstance(recipe.model.make("model"), CalibratedModel):
        recordings = with_long_pauses(recordings, recipe, rest)
    return collect(recordings, recipe, rest)


def _fit(examples: Examples, recipe: Recipe) -> tuple[Decoder, list[Fold]]:
    data = examples.data
    calibrated = isinstance(recipe.model.make("model"), CalibratedModel)
    pipeline, thresholds, folds = (_calibrate if calibrated else _cross_validate)(recipe, data)
    effort = np.linalg.norm(examples.amplitudes, axis=1)
    efforts = [effort[data.labels == k] for k in range(len(data.gestures))]
    decoder = Decoder(
        recipe=recipe,
        signal=examples.signal,
        gestures=data.gestures,
        rest=None if data.rest is None else data.gestures[data.rest],
        pipeline=pipeline,
        thresholds=thresholds,
        efforts=np.array([np.percentile(own, EFFORT_PERCENTILES) for own in efforts])
        * EFFORT_REACH,
        patterns=examples.patterns(),
    )
    return decoder, folds


def _cross_validate(recipe: Recipe, data: TrainingSet) -> tuple[Pipeline, Array, list[Fold]]:
    folds = fit_folds(recipe, data)
    pipeline = fit_pipeline(recipe, data)
    held_out = np.empty(len(data.labels))
    for fold in folds:
        held_out[fold.test] = _own_distances(fold.pipeline, data.rows(fold.test))
    fitted = _own_distances(pipeline, data) if recipe.rejection.held_out_weight < 1 else held_out
    return pipeline, find_thresholds(data, held_out, fitted, recipe.rejection), folds


def _calibrate(recipe: Recipe, data: TrainingSet) -> tuple[Pipeline, Array, list[Fold]]:
    """Let the model hold out what it needs. Its thresholds are 1, times the recipe's margin."""
    for name in ("recall", "held_out_weight", "shared"):
        if getattr(recipe.rejection, name) != getattr(Rejection(), name):
            warnings.warn(
                f"rejection: {name} has no effect, since the model {recipe.model.name} sets its "
                "own thresholds; use the model's options or rejection: margin",
                EmgWarning,
                stacklevel=4,
            )
    reducers, reduced = fit_reducers(recipe.reducers, data)
    model = recipe.model.make("model")
    pairs = list(zip(data.labels.tolist(), data.repetitions.tolist(), strict=True))
    folds = [
        Fold(np.array([pair in unseen for pair in pairs]), Pipeline(reducers, unaware))
        for unseen, unaware in model.calibrate(reduced)
    ]
    return Pipeline(reducers, model), np.full(len(data.gestures), recipe.rejection.margin), folds


def _own_distances(pipeline: Pipeline, data: TrainingSet) -> Array:
    batches = np.array_split(data.features, len(data.features) // BATCH_WINDOWS + 1)
    distance = np.vstack([pipeline.assess(batch).distance for batch in batches])
    return distance[np.arange(len(distance)), data.labels]
