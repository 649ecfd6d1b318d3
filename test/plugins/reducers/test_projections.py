from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import subspace_angles
from scipy.optimize import approx_fprime
from scipy.stats import spearmanr
from sklearn import decomposition, discriminant_analysis, manifold

from emg_ros.decoding.recipe import Step
from emg_ros.training.reduction import screen
from emg_ros_plugins.models.neighbours import Knn
from emg_ros_plugins.reducers.linear import Fisher, Pca, Scatter
from emg_ros_plugins.reducers.lmnn import Lmnn, loss_and_gradient, target_neighbours
from emg_ros_plugins.reducers.manifolds import Charting, Isomap
from emg_ros_plugins.reducers.scaling import MinMax, ZScore
from helpers.clusters import clusters, fitted

DATA, NEW = clusters(distance=3), clusters(distance=3, seed=1)


def test_scalers_use_the_training_range_and_do_not_clip():
    scores, ranged = (fitted(kind(), DATA).transform(DATA.features) for kind in (ZScore, MinMax))
    assert (scores.mean(axis=0), scores.std(axis=0)) == (pytest.approx(0), pytest.approx(1))
    assert (ranged.min(axis=0), ranged.max(axis=0)) == (pytest.approx(-1), pytest.approx(1))
    assert fitted(MinMax(), DATA).transform(DATA.features + 100).min() > 10


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Pca(3), decomposition.PCA(3)),
        (Isomap(3, 12), manifold.Isomap(n_neighbors=12, n_components=3)),
    ],
)
def test_new_windows_land_where_scikit_learn_puts_them(ours, theirs):
    expected = theirs.fit(DATA.features).transform(NEW.features)
    assert abs(fitted(ours, DATA).project(NEW.features)) == pytest.approx(abs(expected), abs=1e-4)


def test_lda_has_one_axis_fewer_than_gestures_and_the_scatter_space_begins_with_them():
    lda = discriminant_analysis.LinearDiscriminantAnalysis().fit(DATA.features, DATA.labels)
    fisher, scatter = fitted(Fisher(20, 0), DATA).axes_, fitted(Scatter(20, 0), DATA).axes_
    assert (fisher.shape, scatter.shape) == ((8, 2), (8, 8))
    for axes in (fisher, scatter[:, :2]):
        assert subspace_angles(axes, lda.scalings_).max() < 1e-6


def test_lmnn_has_the_gradient_of_its_loss():
    data = clusters(count=8, distance=1)
    given = (
        data.features,
        data.labels,
        target_neighbours(data.features, data.labels, data.repetitions, 3),
    )
    axes = np.random.default_rng(0).normal(size=16)
    expected = approx_fprime(axes, lambda point: loss_and_gradient(point, *given)[0], 1e-7)
    assert loss_and_gradient(axes, *given)[1] == pytest.approx(expected, abs=1e-3)


def test_lmnn_learns_to_ignore_loud_noise():
    train, test = (replace(d, features=d.features * np.r_[1, 1, 1, [8] * 5]) for d in (DATA, NEW))

    def accuracy(mapping):
        knn = fitted(Knn(standardise=False), replace(train, features=mapping(train.features)))
        return np.mean(knn.assess(mapping(test.features)).probability.argmax(axis=1) == test.labels)

    assert accuracy(fitted(Lmnn(), train).transform) > 0.9 > 0.7 > accuracy(np.array)


def test_charting_unrolls_an_arc():
    data, angles = clusters(count=100), np.random.default_rng(0).uniform(0, 5.2, 300)
    arc = np.column_stack((np.cos(angles), np.sin(angles)))
    line = fitted(Charting(1), replace(data, features=arc)).project(arc)[:, 0]
    assert abs(spearmanr(line, angles)[0]) > 0.99


def test_outliers_are_dropped_at_the_chi_square_rate():
    data = clusters(count=2000)
    data.features[7] = 6 * np.eye(8)[1]  # It is usual for another gesture.
    data.features[:, 7] = 2 * data.features[:, 6]
    kept = screen([Step("outliers", {"quantile": 0.95})], data)
    assert kept.mean() == pytest.approx(0.95, abs=0.01) and not kept[7]


def test_no_training_window_is_pushed_away():
    data = clusters(count=400)
    data.features[5, 3:] += 30
    pca = fitted(Pca(2), data)
    assert np.array_equal(pca.transform(data.features), pca.project(data.features))
