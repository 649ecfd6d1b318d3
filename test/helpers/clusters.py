"""Training sets of Gaussian clusters."""

import numpy as np

from emg_ros.contracts import Column, TrainingSet


def clusters(gestures=3, columns=8, count=60, distance=6.0, seed=0):
    """Gesture k stands out in column k. There are two channels, and four repetitions."""
    labels = np.repeat(np.arange(gestures), count)
    noise = np.random.default_rng(seed).normal(size=(len(labels), columns))
    return TrainingSet(
        distance * np.eye(gestures, columns)[labels] + noise,
        labels,
        np.arange(len(labels)) % 4,
        tuple("abcdefghijklmnop"[:gestures]),
        columns=tuple(Column(f"f{place // 2}", place % 2) for place in range(columns)),
    )


def fitted(part, data):
    part.fit(data)
    return part
