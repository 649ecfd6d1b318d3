import numpy as np
import pytest

from emg_ros import EmgError
from emg_ros.decoding.recipe import load_recipe
from emg_ros.evaluation.study.dataset import Wearer, assemble, extract_wearer
from emg_ros.evaluation.study.splits import Split
from helpers.wearer import session


def dataset_of(recordings, repetitions):
    takes = [session(["rest", "fist"], repetitions, 1.0, seed=n) for n in range(recordings)]
    return assemble([extract_wearer(Wearer("", takes), load_recipe("lda"))] * 2, ["anna", "ben"])


@pytest.fixture(scope="module")
def dataset():
    return dataset_of(recordings=2, repetitions=2)


@pytest.mark.parametrize(
    ("by", "folds", "wearers_trained", "kept_apart"),
    [
        ("repetition", 8, 1, "repetitions"),
        ("pooled", 4, 2, "repetitions"),
        ("recording", 4, 1, "recordings"),
        ("wearer", 2, 1, "wearers"),
        ("windows", 20, 1, None),
        ("pooled_windows", 10, 2, None),
    ],
)
def test_each_window_is_tested_once_apart_from_its_kin(
    dataset, by, folds, wearers_trained, kept_apart
):
    cut = Split(by).cut(dataset, 0)
    assert len(cut) == folds and Split(by).optimistic == (kept_apart is None)
    assert sorted(np.concatenate([fold.test for fold in cut])) == list(range(len(dataset.wearers)))
    owners = (vars(dataset) | vars(dataset.data)).get(kept_apart, np.arange(len(dataset.wearers)))
    for train, test, _ in cut:
        assert len(set(dataset.wearers[train])) == wearers_trained
        assert not set(owners[train]) & set(owners[test])


def test_the_nested_split_makes_ten_times_ten_models_a_wearer(dataset):
    cut, own = Split("nested").cut(dataset, 0), np.flatnonzero(dataset.wearers == 0)
    assert len(cut) == 200 and Split("nested").optimistic
    assert all(sorted(np.concatenate(fold)) == own.tolist() for fold in cut[:100])


def test_a_lone_repetition_cannot_be_held_out():
    with pytest.raises(EmgError, match="anna has only one repetition of 'fist'"):
        Split().cut(dataset_of(recordings=1, repetitions=1), 0)
