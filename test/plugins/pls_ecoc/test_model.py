from dataclasses import replace

import numpy as np
import pytest
from sklearn.cross_decomposition import PLSRegression

from emg_ros import EmgError
from emg_ros_plugins.pls_ecoc.kennard_stone import kennard_stone_split
from emg_ros_plugins.pls_ecoc.model import PlsEcoc
from emg_ros_plugins.pls_ecoc.pls import Regression
from emg_ros_plugins.pls_ecoc.scores import dmcen, frequencies, outcomes
from emg_ros_plugins.pls_ecoc.search import Candidate, Trial, choose, search
from helpers.clusters import clusters, fitted


@pytest.mark.parametrize("columns", [12, 300])
@pytest.mark.parametrize("latent", [1, 4, 6])
def test_the_fit_agrees_with_scikit_learns(columns, latent):
    data, new = (clusters(6, columns, count=7, seed=seed) for seed in (0, 1))
    ours = fitted(PlsEcoc(codes=1, latent=(latent, latent)), data)
    theirs = PLSRegression(latent, scale=False, tol=1e-20, max_iter=100_000)
    theirs.fit(data.features, ours.code_[data.labels])
    assert ours.predict_code(new.features) == pytest.approx(theirs.predict(new.features), abs=1e-6)
    assert abs(ours.loadings_) == pytest.approx(abs(theirs.x_loadings_), abs=1e-6)


def test_the_search_keeps_the_lowest_dmcen_which_is_the_fitted_models_own():
    data = clusters(8, 10, count=7, distance=2.5)
    trial = Trial(Regression(data.features, data.labels, 8), data.features, data.labels)
    scores = [candidate.dmcen for candidate in search([trial], range(1, 9), 50, 0.99, seed=0)]
    model = fitted(PlsEcoc(codes=50, limits="fitted", box="none"), data)
    shares = frequencies(model.assess(data.features).distance <= 1, data.labels)
    assert len(scores) == 50
    assert 0 < min(scores) < np.median(scores)
    assert model.dmcen_ == min(scores) == pytest.approx(dmcen(shares))


@pytest.mark.parametrize("best", [0, 0.1])
def test_the_shortest_code_wins_at_equal_dmcen_only_if_asked(best):
    found = [(3, 0.2), (9, best), (5, best), (7, best)]
    candidates = [Candidate(np.ones((4, length)), 1, score) for length, score in found]
    assert choose(iter(candidates), shortest=False).code.shape[1] == 9
    assert choose(iter(candidates), shortest=True).code.shape[1] == 5


@pytest.mark.parametrize("limits", ["fitted", "held_out"])
@pytest.mark.parametrize(("box", "accepts"), [("either", False), ("both", True), ("none", True)])
def test_the_box_catches_a_signal_whose_code_is_right(limits, box, accepts):
    model = fitted(PlsEcoc(latent=(2, 2), limits=limits, box=box), clusters(distance=10))
    unseen = np.linalg.svd(model.rotation_)[0][:, -1]
    usual, strange = model.assess(10 * np.eye(1, 8) + [[0], [30]] * unseen).distance <= 1
    assert usual.tolist() == [True, False, False]
    assert strange.tolist() == [accepts, False, False]


def test_limits_from_held_out_repetitions_suit_new_data_when_columns_outnumber_rows():
    data, new = (clusters(4, 400, count=12, distance=14, seed=seed) for seed in (0, 1))
    fitted_limits, held_out_limits = (
        outcomes(fitted(PlsEcoc(20, limits=limits), data).assess(new.features)[1] <= 1, new.labels)
        for limits in ("fitted", "held_out")
    )
    assert fitted_limits.rates()[0] < 0.6 < 0.8 < held_out_limits.rates()[0]


@pytest.mark.parametrize(("gestures", "columns"), [(2, 1), (2, 8), (3, 2), (3, 3)])
@pytest.mark.parametrize("limits", ["fitted", "held_out"])
def test_it_takes_two_gestures_few_columns_and_any_unit(gestures, columns, limits):
    data = clusters(gestures, columns, distance=12)
    data = replace(data, features=1e-7 * data.features)
    distance = fitted(PlsEcoc(10, limits=limits), data).assess(data.features).distance
    assert outcomes(distance <= 1, data.labels).rates()[0] > 0.85


def test_standardising_undoes_a_columns_unit():
    data = clusters()
    stretched = replace(data, features=data.features * np.logspace(0, 7, 8))
    first, second = (
        fitted(PlsEcoc(10, standardise=True), d).assess(d.features).distance
        for d in (data, stretched)
    )
    assert first == pytest.approx(second, abs=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"features": np.ones((180, 8))}, "every feature is constant"),
        ({"repetitions": np.zeros(180, int)}, "'a' has only 1"),
    ],
)
def test_data_that_cannot_be_learned_is_refused(change, message):
    with pytest.raises(EmgError, match=message):
        PlsEcoc().fit(replace(clusters(), **change))


@pytest.mark.parametrize("options", [{"codes": 0}, {"coverage": 1}, {"latent": (3, 2)}])
def test_options_are_checked(options):
    with pytest.raises(EmgError, match=f"{next(iter(options))} must be"):
        PlsEcoc(**options)


def test_whole_repetitions_of_a_real_wearer_beat_the_papers_rates(data):
    wearer = data / "cote_allard" / "Female0"
    paths = [wearer / s / f"classe_{i}.dat" for s in ("training0", "Test0") for i in range(28)]
    clips = np.array([np.fromfile(path, "<i2").reshape(-1, 8)[200:800] for path in paths])
    envelopes = np.log1p(abs(clips).reshape(56, 15, 40, 8).mean(axis=2)).reshape(56, -1)
    whole = replace(clusters(7, count=8), features=envelopes, labels=np.arange(56) % 7, columns=())
    trains = kennard_stone_split(whole.features, whole.labels)
    model = fitted(PlsEcoc(limits="fitted", box="both"), whole.rows(trains))
    counts = outcomes(model.assess(envelopes[~trains]).distance <= 1, whole.labels[~trains])
    assert counts.rates()[0] >= 0.79
    assert counts.failures == 0
