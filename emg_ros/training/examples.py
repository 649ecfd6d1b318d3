"""Cutting labelled recordings into training windows, exactly as the live decoder would."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from emg_ros.contracts import TrainingSet
from emg_ros.decoding.extractor import Extractor, SignalSpec
from emg_ros.decoding.recipe import Recipe
from emg_ros.recordings.recording import UNKNOWN_UNIT, Recording
from emg_ros.signal.profile import SignalProfile
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros.support.options import unknown_name
from emg_ros.support.progress import progress

# Few enough samples that a batch's intermediates stay in the processor's cache.
BATCH_SAMPLES = 32_000


@dataclass(frozen=True)
class Examples:
    signal: SignalSpec
    data: TrainingSet
    amplitudes: Array
    """(windows, channels)"""


def measure_signal(recordings: Sequence[Recording]) -> SignalSpec:
    """Describe the signal that the recordings share, or say how they differ."""
    first = recordings[0]
    unit = next((r.unit for r in recordings if r.unit != UNKNOWN_UNIT), UNKNOWN_UNIT)
    alike = [r.samples for r in recordings if r.channels == first.channels]
    signal = SignalSpec(first.rate, first.channels, unit, SignalProfile.measure(alike, first.rate))
    for recording in recordings:
        if mismatch := signal.mismatch(recording.rate, recording.channels, recording.unit):
            raise EmgError(f"{recording.name} differs from {first.name}: {mismatch}")
    return signal


def extract(recipe: Recipe, signal: SignalSpec, samples: Array) -> tuple[Array, Array, Array]:
    """The last sample, the features and the amplitudes of every good window."""
    extractor = Extractor(recipe, signal)
    good = (w for w in extractor.windower.push(samples) if w.samples is not None)
    size = max(1, BATCH_SAMPLES // (extractor.length * signal.channels))
    ends, amplitudes = [], []
    features = [np.empty((0, len(extractor.columns())))]
    batches = iter(lambda: list(itertools.islice(good, size)), [])
    for batch in progress(batches, "features", len(samples) // extractor.step // size + 1):
        ends += [window.sample for window in batch]
        amplitudes += [window.amplitude for window in batch]
        features.append(extractor.features(np.array([window.samples for window in batch])))
    return np.array(ends, int), np.vstack(features), np.reshape(amplitudes, (-1, signal.channels))


def stretches(recording: Recording) -> Iterator[tuple[str, int, int, int]]:
    """Each labelled stretch as (label, repetition, start, end)."""
    labels, repetitions = recording.labels, recording.repetitions
    if labels is None:
        raise EmgError(
            f"{recording.name} has no labels; add a `label` column or use --label-column"
        )
    changed = labels[1:] != labels[:-1]
    if repetitions is not None:
        changed |= repetitions[1:] != repetitions[:-1]
    edges = [0, *(np.flatnonzero(changed) + 1).tolist(), len(labels)]
    for start, end in itertools.pairwise(edges):
        if labels[start]:
            repetition = start if repetitions is None else int(repetitions[start])
            yield str(labels[start]), repetition, start, end


def collect(recordings: Sequence[Recording], recipe: Recipe, rest: str | None) -> Examples:
    """Gather the windows that lie wholly inside one repetition of one gesture."""
    signal = measure_signal(recordings)
    length, _ = recipe.window.in_samples(signal.rate)
    seen: dict[str, dict[tuple[int, int], int]] = {}
    features, amplitudes, names, repetitions = [], [], [], []
    for index, recording in enumerate(recordings):
        labelled = list(stretches(recording))
        ends, values, amplitude = extract(recipe, signal, recording.samples)
        for label, repetition, start, end in labelled:
            numbers = seen.setdefault(label, {})
            inside = np.flatnonzero((ends - length >= start) & (ends <= end))
            if len(inside):
                features.append(values[inside])
                amplitudes.append(amplitude[inside])
                names += [label] * len(inside)
                repetitions += [numbers.setdefault((index, repetition), len(numbers))] * len(inside)
    _check_enough({label: len(numbers) for label, numbers in seen.items()}, recipe)
    gestures = tuple(sorted(seen))
    data = TrainingSet(
        features=np.vstack(features),
        labels=np.searchsorted(gestures, names),
        repetitions=np.array(repetitions),
        gestures=gestures,
        rest=_find_rest(gestures, rest),
        columns=Extractor(recipe, signal).columns(),
    )
    return Examples(signal, data, np.vstack(amplitudes))


def _find_rest(gestures: tuple[str, ...], rest: str | None) -> int | None:
    if rest is None:
        return next((i for i, name in enumerate(gestures) if name.lower() == "rest"), None)
    if rest not in gestures:
        raise unknown_name("rest label", rest, gestures)
    return gestures.index(rest)


def _check_enough(repetitions: dict[str, int], recipe: Recipe) -> None:
    if len(repetitions) < 2:
        found = f"only one class, '{next(iter(repetitions))}'" if repetitions else "no labels"
        raise EmgError(f"training needs at least 2 classes, but the recordings hold {found}")
    for label, count in repetitions.items():
        if count < 2:
            raise EmgError(
                f"too few repetitions: '{label}' has {count} with a clean window of "
                f"{recipe.window.length_ms:g} ms, and held-out thresholds need at least 2"
            )
