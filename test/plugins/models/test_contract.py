"""What every registered model must do, with its default options."""

from dataclasses import replace

import numpy as np
import pytest

import emg_ros
from emg_ros.contracts import Status
from emg_ros.decoding.model_file import save_decoder
from emg_ros.decoding.recipe import Step, load_recipe
from emg_ros.registry import registry
from emg_ros.training.trainer import train
from helpers.models import needs_torch, shortened
from helpers.wearer import hit, session

TRAINED_WITH_TORCH = {"cnn_ae"}
MODELS = [
    pytest.param(part.name, marks=[needs_torch] if part.name in TRAINED_WITH_TORCH else [])
    for part in registry().parts("model")
]


@pytest.fixture(scope="module", params=MODELS)
def decoder(request):
    recipe = replace(load_recipe("lda"), model=Step(request.param))
    return train([session(repetitions=4)], shortened(recipe, epochs=15))


def test_it_commands_the_gestures_of_a_new_session(decoder):
    assert hit(decoder, session(repetitions=2, seed=5)) > 0.5


def test_its_file_gives_the_same_decisions(decoder, tmp_path):
    save_decoder(decoder, tmp_path / "model.emg")
    samples = session(["rest", "fist", "wave"], seconds=1.0, seed=5).samples
    decisions = decoder.stream().push(samples)
    assert {decision.command for decision in decisions} == {"", "fist"}
    assert emg_ros.load(tmp_path / "model.emg").stream().push(samples) == decisions


@pytest.mark.parametrize("rms", [8, 20, 50])
def test_noise_is_rejected_and_moves_nothing(decoder, rms):
    noise = np.random.default_rng(0).normal(0, rms, (1000, 8)).round()
    decisions = decoder.stream().push(noise)
    assert not any(decision.command for decision in decisions)
    assert np.mean([d.status in (Status.UNRELATED, Status.AMBIGUOUS) for d in decisions]) > 0.9


def test_more_caution_accepts_less(decoder):
    samples = session(seconds=1.0, seed=6).samples
    bold, careful = (
        sum(d.status is Status.ACCEPTED for d in decoder.stream(caution).push(samples))
        for caution in (0, 1)
    )
    assert bold > careful
