"""Copies of the training windows, as another effort and another contact would give them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from emg_ros.contracts import TrainingSet
from emg_ros.decoding.extractor import BATCH_SAMPLES, Extractor
from emg_ros.decoding.recipe import CopySettings, Recipe
from emg_ros.recordings.recording import Recording
from emg_ros.support.arrays import Array
from emg_ros.training.examples import Examples

MOST_NOISE_WINDOWS = 200


def with_copies(examples: Examples, recordings: Sequence[Recording], recipe: Recipe) -> TrainingSet:
    """The examples' windows, and after them the copies that the recipe asks for."""
    data, settings = examples.data, recipe.copies
    if settings is None or data.efforts is None:
        return data
    extractor, random = Extractor(recipe, examples.signal), np.random.default_rng(0)
    noise = [window for _, window in _windows(examples, recordings, recipe, _calm_rows(data))]
    found = _windows(examples, recordings, recipe, np.arange(len(data.labels)))
    size = max(1, BATCH_SAMPLES // (extractor.length * examples.signal.channels))
    rows, features, efforts = [np.arange(len(data.labels))], [data.features], [data.efforts]
    for batch in iter(lambda: list(itertools.islice(found, size)), []):
        own, windows = (np.array(column) for column in zip(*batch, strict=True))
        for _ in range(settings.count):
            copies = vary(windows, data.labels[own] != data.rest, noise, settings, random)
            rows.append(own)
            features.append(extractor.features(copies))
            efforts.append(data.efforts[own] + _level(copies) - _level(windows))
    copied = data.rows(np.concatenate(rows))
    return replace(copied, features=np.vstack(features), efforts=np.concatenate(efforts))


def vary(
    windows: Array,
    moving: Array,
    noise: Sequence[Array],
    settings: CopySettings,
    random: np.random.Generator,
) -> Array:
    """Give (windows, channels, time) a random effort, where `moving`, and random channel gains."""
    lowest, highest = np.log(settings.efforts)
    effort = np.exp(random.uniform(lowest, highest, len(windows)) * moving)[:, None, None]
    copies = effort * windows
    if noise:
        # A gentler gesture has the same noise under it, so put back what the scaling took.
        drawn = np.array([noise[i] for i in random.integers(len(noise), size=len(windows))])
        copies += np.sqrt(np.maximum(0, 1 - effort**2)) * drawn
    return copies * random.lognormal(0, settings.contact, (*windows.shape[:2], 1))


def _level(windows: Array) -> Array:
    return 0.5 * np.log(np.square(windows).mean(axis=2) + 1e-300).mean(axis=1)


def _calm_rows(data: TrainingSet) -> Array:
    """The quieter half of rest, since the other half may hold fidgeting."""
    rows = np.flatnonzero(data.labels == data.rest)
    if data.efforts is None or not len(rows):
        return rows
    rows = rows[data.efforts[rows] <= np.median(data.efforts[rows])]
    return rows[:: len(rows) // MOST_NOISE_WINDOWS + 1]


def _windows(
    examples: Examples, recordings: Sequence[Recording], recipe: Recipe, rows: Array
) -> Iterator[tuple[int, Array]]:
    """Cut these rows' windows again. Keeping them all would take too much memory."""
    for index, recording in enumerate(recordings):
        wanted = {examples.origins[r][1]: r for r in rows if examples.origins[r][0] == index}
        for window in Extractor(recipe, examples.signal).windower.push(recording.samples):
            if window.samples is not None and window.sample in wanted:
                yield wanted[window.sample], window.samples
