"""Decoders trained on the synthetic wearer, and ways to look at what they command."""

import csv
import functools
from dataclasses import replace

import numpy as np

from emg_ros.decoding.recipe import load_recipe
from emg_ros.signal.synthetic import TRAINED, perform, training_recording
from emg_ros.training.trainer import train

GESTURES = [name for name in TRAINED if name != "rest"]


@functools.cache
def trained(recipe="default"):
    return train([training_recording()], load_recipe(recipe))


def session(movements=tuple(TRAINED), repetitions=1, seconds=2.0, **options):
    return perform([(name, seconds) for name in list(movements) * repetitions], **options)


def changed(recording, function):
    """The recording with `function` applied to a copy of its samples."""
    return replace(recording, samples=function(recording.samples.copy()))


def settled(decoder, recording, **options):
    """The decisions of each label, without the first 0.8 s of its stretches."""
    lag, labels, found = round(0.8 * recording.rate), recording.labels, {}
    for decision in decoder.stream(**options).push(recording.samples):
        label = labels[decision.sample - 1]
        if decision.sample > lag and labels[decision.sample - lag] == label:
            found.setdefault(str(label), []).append(decision)
    return found


def hit(decoder, recording, **options):
    found = settled(decoder, recording, **options)
    return np.mean([d.command == name for name in GESTURES for d in found.get(name, [])])


def write_csv(recording, path):
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*(f"ch{c + 1}" for c in range(recording.channels)), "label"])
        rows = zip(recording.samples.tolist(), recording.labels, strict=True)
        writer.writerows([*row, label] for row, label in rows)
    return str(path)
