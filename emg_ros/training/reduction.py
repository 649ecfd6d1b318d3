"""Fitting a recipe's reducers, each on what the one before it gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_ros.contracts import Reducer, TrainingSet
from emg_ros.contracts.selection import Screen
from emg_ros.decoding.recipe import Step
from emg_ros.support.arrays import Array


def screen(steps: Sequence[Step], data: TrainingSet) -> Array:
    """(windows,) true for those to train on. Only the first reducer can leave any out."""
    first = steps[0].make("reducer") if steps else None
    return first.passes(data) if isinstance(first, Screen) else np.ones(len(data.labels), bool)


def fit_reducers(
    steps: Sequence[Step], data: TrainingSet
) -> tuple[tuple[Reducer, ...], TrainingSet]:
    """The fitted reducers, and the training set that they leave for the model."""
    reducers = tuple(step.make("reducer") for step in steps)
    for reducer in reducers:
        reducer.fit(data)
        features = reducer.transform(data.features)
        columns = data.columns if features.shape == data.features.shape else ()
        data = replace(data, features=features, columns=columns)
    return reducers, data
