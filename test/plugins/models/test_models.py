"""What every built-in distance model must do."""

from dataclasses import replace

import numpy as np
import pytest

from emg_ros import EmgError
from emg_ros.contracts import TrainingSet
from emg_ros_plugins.models.discriminant import Lda, Qda
from emg_ros_plugins.models.mahalanobis import Mahalanobis

CENTRES = 8.0 * np.eye(3, 5)
every_model = pytest.mark.parametrize("kind", [Lda, Qda, Mahalanobis])


def clusters(count=200):
    labels = np.repeat(np.arange(3), count)
    features = CENTRES[labels] + np.random.default_rng(0).normal(size=(len(labels), 5))
    return TrainingSet(features, labels, np.arange(len(labels)) % 2, ("rest", "a", "b"), rest=0)


def fitted(model, data=None):
    model.fit(data or clusters())
    return model


@every_model
def test_each_centre_is_its_own_gesture_and_a_stranger_is_far_from_all(kind):
    probability, distance = fitted(kind()).assess(np.vstack([CENTRES, [8, 0, 0, 0, 30]]))
    assert probability.sum(axis=1) == pytest.approx(1)
    assert np.diag(probability).min() > 0.99
    assert distance[3].min() > 20 * np.diag(distance).max()


@every_model
def test_plain_arrays_restore_it(kind):
    model, twin = fitted(kind()), kind()
    assert not any(array.dtype.hasobject for array in model.state().values())
    twin.restore(model.state())
    assert np.array_equal(twin.assess(CENTRES), model.assess(CENTRES))


@every_model
def test_moving_it_carries_its_distances_along(kind):
    model = fitted(kind())
    before = model.assess(CENTRES).distance
    model.move(model.centres() + 5)
    assert model.assess(CENTRES + 5).distance == pytest.approx(before, abs=1e-4)


@every_model
def test_it_takes_fewer_windows_than_columns_and_a_constant_column(kind):
    data = clusters(count=3)
    data.features[:, 4] = 1
    assert fitted(kind(), data).assess(data.features).probability.argmax(axis=1).tolist() == [
        *data.labels
    ]


@every_model
def test_shrinkage_is_checked(kind):
    with pytest.raises(EmgError, match=r"shrinkage.*not 2"):
        kind(shrinkage=2)


def test_refitting_forgets_windows_in_which_the_wearer_had_not_yet_reacted():
    data = clusters()
    data.features[200:230] = data.features[:30]
    errors = [
        np.linalg.norm(fitted(Mahalanobis(refits=refits), data).centres()[1] - CENTRES[1])
        for refits in (0, 2)
    ]
    assert errors[0] > 1 > 0.4 > errors[1]


def test_levels_follow_a_pattern_that_bends_with_effort():
    data = clusters(count=300)
    level = np.arange(900) % 3 - 1
    data.features[:, 3] += 10 * level
    data.features[:, 4] += 10 * level**2
    data = replace(data, efforts=level.astype(float))
    never_seen = np.array([[0, 8, 0, 0, 6]])
    graded, single = (fitted(Mahalanobis(levels=n), data) for n in (3, 1))
    usual = [np.median(m.assess(data.features[300:600]).distance[:, 1]) for m in (graded, single)]
    assert graded.assess(never_seen).distance[0, 1] > 1.5 * usual[0]
    assert single.assess(never_seen).distance[0, 1] < usual[1]
