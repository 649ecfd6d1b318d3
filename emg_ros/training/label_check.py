"""Refusing to adapt to mislabelled gestures, which would make the robot do the wrong thing."""

from __future__ import annotations

import numpy as np
from scipy.optimize import linear_sum_assignment

from emg_ros.contracts import CalibratedModel
from emg_ros.decoding.decoder import Decoder
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros.training.examples import Examples

# Labels are refused when, shared out anew, they fit this many times better.
MISTAKEN_RATIO = 1.05
# On another day one honest gesture may lie nearer to its neighbour, but not this many times.
STRAY_RATIO = 1.5
# Rest has a wide threshold, which an honest but gentle gesture would otherwise fall under.
REST_HANDICAP = 1.7


def check_labels(decoder: Decoder, examples: Examples, shown: Array) -> None:
    """`shown` holds the decoder's number for each of the examples' gestures."""
    costs = np.log([_novelties(decoder, examples, j, k) for j, k in enumerate(shown)])
    rows = np.arange(len(shown))
    nearest, assigned = costs.argmin(axis=1), shown[linear_sum_assignment(costs[:, shown])[1]]
    strayed = costs[rows, shown] - costs[rows, nearest] > np.log(STRAY_RATIO)
    gains = costs[rows, shown] - costs[rows, assigned]
    if gains.sum() > np.log(MISTAKEN_RATIO):
        strayed, nearest = gains > 0, assigned
    if strayed.any():
        j = int(strayed.argmax())
        raise EmgError(
            f"the recorded '{decoder.gestures[shown[j]]}' looks more like "
            f"'{decoder.gestures[nearest[j]]}', even with the band's rotation undone; "
            "check the labels, or train again"
        )


def _novelties(decoder: Decoder, examples: Examples, label: int, gesture: int) -> Array:
    """How far one recorded gesture lies from each of the decoder's."""
    features = decoder.pipeline.reduce(examples.data.features[examples.data.labels == label])
    model = decoder.pipeline.model
    # Such a model may read the samples themselves, whose mean looks like no gesture at all.
    if not isinstance(model, CalibratedModel):
        features = features.mean(axis=0, keepdims=True)
    distances = np.median(model.assess(features).distance, axis=0)[: len(decoder.gestures)]
    novelties = np.maximum(distances / decoder.thresholds, 1e-12)
    if decoder.rest not in (None, decoder.gestures[gesture]):
        novelties[decoder.gestures.index(decoder.rest)] *= REST_HANDICAP
    return novelties
