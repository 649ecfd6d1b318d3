"""The codes, the regression, the critical values, the box and the split."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import gaussian_kde

from emg_ros import EmgError
from emg_ros.contracts import Windows
from emg_ros_plugins.pls_ecoc.box import q_limit, t2_limit
from emg_ros_plugins.pls_ecoc.codes import count_ones, dense_random_code
from emg_ros_plugins.pls_ecoc.critical import accepted, critical_values
from emg_ros_plugins.pls_ecoc.kennard_stone import kennard_stone_order, kennard_stone_split
from emg_ros_plugins.pls_ecoc.waveform import waveform


def test_codes_of_eight_classes_are_as_long_as_the_papers_and_their_words_far_apart():
    random = np.random.default_rng(0)
    codes = [dense_random_code(8, random) for _ in range(100)]
    assert np.median([code.shape[1] for code in codes]) == pytest.approx(36, abs=1)
    single = [dense_random_code(8, random, trials=1) for _ in range(100)]
    best, any_draw = ([pdist(c, "cityblock").min() / 2 for c in some] for some in (codes, single))
    assert np.mean(best) > np.mean(any_draw) + 2


@pytest.mark.parametrize("classes", [2, 3, 5, 12, 63])
def test_no_column_has_one_sign_or_repeats_or_mirrors_another(classes):
    code = dense_random_code(classes, np.random.default_rng(0), trials=300)
    columns = np.c_[code, np.ones(classes)]
    assert np.unique(code).tolist() == [-1, 1]
    assert np.triu(abs(columns.T @ columns), 1).max() < classes
    assert len(np.unique(code, axis=0)) == classes


def test_too_many_classes_are_refused():
    with pytest.raises(EmgError, match="2 to 63 gestures, not 64"):
        dense_random_code(64, np.random.default_rng(0))


def test_bits_are_counted_without_numpy_2(monkeypatch):
    words = np.random.default_rng(0).bit_generator.random_raw(50)
    monkeypatch.delattr(np, "bitwise_count", raising=False)
    assert count_ones(words).tolist() == [word.bit_count() for word in words.tolist()]


@pytest.mark.parametrize("rows", [8, 56, 2000])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_critical_values_are_the_quantiles_of_scipys_kernel_density(rows, dtype):
    random = np.random.default_rng(rows)
    code, labels = dense_random_code(4, random), np.arange(rows) % 4
    predicted = (code * random.uniform(0, 2, code.shape))[labels]
    predicted += 0.1 * random.standard_t(2, predicted.shape)
    _, limits = critical_values(predicted.astype(dtype), code, labels, 0.99)
    for side, (sign, probability) in enumerate([(-1, 0.99), (1, 0.01)]):
        for bit, limit in enumerate(limits[side]):
            density = gaussian_kde(predicted[code[labels, bit] == sign, bit], "silverman")
            assert density.integrate_box_1d(-np.inf, limit) == pytest.approx(probability, abs=2e-4)


def test_a_prediction_decodes_to_one_class_several_or_none():
    code = np.array([[1, 1], [1, -1], [-1, 1]])
    limits = np.array([[-0.5, 0.2], [0.5, -0.2]])
    predicted = np.array([[1, -1], [1, 0], [0, 1], [-1, -1]])
    assert accepted(predicted, code, limits).tolist() == [[0, 1, 0], [1, 1, 0], [0] * 3, [0] * 3]


def test_the_limits_of_the_box():
    assert t2_limit(56, 7, 0.95) == pytest.approx(17.3111, abs=1e-4)
    assert q_limit(np.array([1, 0.5, 0.25, 0.125]), 0.95) == pytest.approx(5.191778)
    assert q_limit(np.zeros(3), 0.95) == 0


def test_the_q_limit_holds_when_one_eigenvalue_dominates():
    eigenvalues = np.r_[1, np.full(100, 0.02)]
    residuals = np.random.default_rng(0).normal(size=(20_000, 101)) ** 2 @ eigenvalues
    assert np.mean(residuals <= q_limit(eigenvalues, 0.95)) == pytest.approx(0.95, abs=0.01)


def test_kennard_stone_takes_the_extremes_and_then_the_loneliest():
    points = np.array([[4.0], [0], [1], [10], [6]])
    assert points[kennard_stone_order(points), 0].tolist() == [0, 10, 4, 6, 1]
    assert kennard_stone_order(np.zeros((3, 1))) == [0, 1, 2]


def test_kennard_stone_splits_each_class_seven_to_three():
    labels = np.arange(80) % 8
    trains = kennard_stone_split(np.random.default_rng(0).normal(size=(80, 5)), labels)
    assert np.bincount(labels[trains]).tolist() == [7] * 8


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [1, -3, 5, -7]),
        ({"points": 2}, [-3, -7]),
        ({"form": "rectified", "points": 9}, [1, 3, 5, 7]),
        ({"form": "rectified", "points": 2}, [2, 6]),
        ({"form": "envelope", "points": 2}, np.log([2, 4])),
    ],
)
def test_the_forms_of_the_waveform(options, expected):
    windows = Windows(np.array([[[1, -3, 5, -7]]]), 200, noise_floor=2)
    assert waveform(windows, **options)[0, 0] == pytest.approx(expected)
