"""The classifiers run from plain arrays, and must guess as the library's own would."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from emg_ros.decoding.recipe import Step
from emg_ros_plugins.models.elm import Elm
from emg_ros_plugins.models.forest import RandomForest
from emg_ros_plugins.models.naive_bayes import NaiveBayes
from emg_ros_plugins.models.neighbours import Knn
from emg_ros_plugins.models.svm import LinearSvm, RbfSvm
from helpers.clusters import clusters, fitted

NAMES = ["naive_bayes", "knn", "linear_svm", "rbf_svm", "random_forest", "elm"]


def standardised(gestures):
    train, test = (clusters(gestures, distance=2, seed=seed) for seed in (0, 1))
    scores = (train.features - train.features.mean(axis=0)) / train.features.std(axis=0)
    return replace(train, features=scores), test.features - 0.5


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (NaiveBayes(0), GaussianNB()),
        (Knn(5), KNeighborsClassifier(5)),
        (RandomForest(10), RandomForestClassifier(10, max_depth=32, random_state=0)),
    ],
)
def test_probabilities_equal_scikit_learns(ours, theirs):
    train, new = standardised(4)
    expected = theirs.fit(train.features, train.labels).predict_proba(new)
    assert fitted(ours, train).assess(new).probability == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("gestures", [2, 4])
@pytest.mark.parametrize(("kind", "kernel"), [(LinearSvm, "linear"), (RbfSvm, "rbf")])
def test_an_svm_has_scikit_learns_margins(kind, kernel, gestures):
    train, new = standardised(gestures)
    ours = fitted(kind(c=3), train)
    theirs = SVC(C=3, kernel=kernel, decision_function_shape="ovo").fit(
        train.features, train.labels
    )
    expected = theirs.decision_function(new).reshape(len(new), -1)
    assert abs(ours.margins(new)) == pytest.approx(abs(expected), abs=0.02)
    assert np.mean(ours.assess(new).probability.argmax(axis=1) == theirs.predict(new)) > 0.97


@pytest.mark.parametrize("neurons", [60, 800])
def test_the_elm_draws_a_curved_border(neurons):
    sets = (clusters(2, columns=2, count=200, distance=0, seed=seed) for seed in (0, 1))
    train, test = (replace(d, labels=(d.features.prod(axis=1) > 0).astype(int)) for d in sets)
    guesses = fitted(Elm(neurons), train).assess(test.features).probability.argmax(axis=1)
    assert np.mean(guesses == test.labels) > 0.88


@pytest.mark.parametrize("name", NAMES)
def test_a_stranger_is_far_from_every_gesture_in_any_unit(name):
    data = clusters()
    model = fitted(Step(name).make("model"), replace(data, features=1e-12 * data.features))
    probability, distance = model.assess(1e-12 * np.vstack([6 * np.eye(3, 8), 60 * np.eye(1, 8)]))
    assert probability.sum(axis=1) == pytest.approx(1)
    assert np.diag(probability).min() > 0.9
    assert distance[3].min() > 20 * np.diag(distance).max()
