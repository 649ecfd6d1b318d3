"""Fitting a recipe, with thresholds from held-out repetitions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_ros.contracts import Assessment, TrainingSet
from emg_ros.decoding.decoder import Decoder, Pipeline
from emg_ros.decoding.recipe import Recipe
from emg_ros.recordings.recording import Recording
from emg_ros.support.progress import progress
from emg_ros.training.examples import collect

MOST_FOLDS = 4


def train(recordings: Sequence[Recording], recipe: Recipe, rest: str | None = None) -> Decoder:
    """Train on labelled recordings. Without `rest`, a class named rest is the rest class."""
    examples = collect(recordings, recipe, rest)
    data = examples.data
    distance = held_out(recipe, data).distance
    effort = np.linalg.norm(examples.amplitudes, axis=1)
    members = [data.labels == k for k in range(len(data.gestures))]
    recall = recipe.rejection.recall
    return Decoder(
        recipe=recipe,
        signal=examples.signal,
        gestures=data.gestures,
        rest=None if data.rest is None else data.gestures[data.rest],
        pipeline=fit_pipeline(recipe, data),
        thresholds=np.array(
            [np.quantile(distance[own, k], recall) for k, own in enumerate(members)]
        ),
        efforts=np.array([np.percentile(effort[own], (5, 95)) * (0.5, 1.2) for own in members]),
    )


def fit_pipeline(recipe: Recipe, data: TrainingSet) -> Pipeline:
    reducers = tuple(step.make("reducer") for step in recipe.reducers)
    for reducer in reducers:
        reducer.fit(data)
        features = reducer.transform(data.features)
        columns = data.columns if features.shape == data.features.shape else ()
        data = replace(data, features=features, columns=columns)
    model = recipe.model.make("model")
    model.fit(data)
    return Pipeline(reducers, model)


def held_out(recipe: Recipe, data: TrainingSet) -> Assessment:
    """Assess each window by a pipeline that was fitted without its repetition."""
    folds = data.repetitions % MOST_FOLDS
    probability, distance = np.empty((2, len(folds), len(data.gestures)))
    for fold in progress(np.unique(folds), "held-out repetitions"):
        test = folds == fold
        pipeline = fit_pipeline(recipe, data.rows(~test))
        probability[test], distance[test] = pipeline.assess(data.features[test])
    return Assessment(probability, distance)
