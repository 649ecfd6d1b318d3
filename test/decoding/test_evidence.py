import numpy as np
import pytest

from emg_ros.contracts import Assessment, Model
from emg_ros.decoding.evidence import Accumulator


class TwoPoints(Model):
    """Gestures at 0 and 10 on a line."""

    def fit(self, data):
        raise NotImplementedError

    def assess(self, features):
        distance = np.abs(features - [0, 10])
        return Assessment(1 - distance / distance.sum(axis=1, keepdims=True), distance)


def last(values, memory=4):
    accumulator = Accumulator(TwoPoints(), memory)
    return [accumulator.add(np.array([[float(value)]])) for value in values][-1]


def test_noise_averages_away_and_an_offset_stays():
    assert last([2, -2, 2, -2]).distance[0] == pytest.approx(0)
    assert last([2, 2, 2, 2]).distance[0] == pytest.approx(2)
    assert last([2, -2]).latest[0] == 2


def test_another_best_guess_starts_afresh():
    evidence = last([0, 0, 0, 9])
    assert (evidence.best, evidence.distance, evidence.windows) == (1, [9, 1], 1)


def test_the_past_fades_beyond_the_memory():
    evidence = last([0] * 100 + [4])
    assert (evidence.windows, evidence.distance[0]) == (4, 1)


def test_without_memory_each_window_stands_alone():
    evidence = last([0, 0, 4], memory=0)
    assert (evidence.windows, evidence.distance[0]) == (1, 4)
