"""The contract of a model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pytest

from emg_ros.contracts import Status
from emg_ros.decoding.decoder import Decoder
from emg_ros.decoding.model_file import load_decoder
from emg_ros.decoding.recipe import Step, load_recipe
from emg_ros.recordings import Recording
from emg_ros.signal.synthetic import TRAINED, perform
from emg_ros.training.trainer import train

SETTLING_SAMPLES = 160


def session(
    movements: Sequence[str] = tuple(TRAINED), rounds: int = 1, seconds: float = 2.0, seed: int = 0
) -> Recording:
    return perform([(name, seconds) for name in list(movements) * rounds], seed=seed)


class ModelContract:
    """Trains the model on the synthetic wearer, in place of the model of `recipe`."""

    model: ClassVar[str]
    options: ClassVar[Mapping[str, Any]] = {}
    recipe: ClassVar[str | Path] = "lda"

    @pytest.fixture(scope="class")
    @classmethod
    def decoder(cls) -> Decoder:
        recipe = replace(load_recipe(cls.recipe), model=Step(cls.model, dict(cls.options)))
        return train([session(rounds=4)], recipe)

    def test_it_commands_the_gestures_of_a_new_session(self, decoder: Decoder) -> None:
        later = session(rounds=2, seed=5)
        assert later.labels is not None
        hits = [
            decision.command == label
            for decision in decoder.stream().push(later.samples)
            if (label := later.labels[decision.sample - 1]) != "rest"
            and later.labels[decision.sample - SETTLING_SAMPLES] == label
        ]
        assert np.mean(hits) > 0.5

    def test_it_gives_each_gesture_a_probability_and_a_distance(self, decoder: Decoder) -> None:
        features = decoder.extractor().sliding_features(session(seconds=0.5, seed=5).samples)
        probability, distance = decoder.pipeline.assess(features)
        assert probability.shape == distance.shape == (len(features), len(decoder.gestures))
        assert (probability >= 0).all() and (distance >= 0).all()
        np.testing.assert_allclose(probability.sum(axis=1), 1, atol=1e-4)
        alone = decoder.pipeline.assess(features[:1]).distance
        np.testing.assert_allclose(alone, distance[:1], rtol=1e-3, err_msg="the batch matters")

    def test_its_file_gives_the_same_decisions(self, decoder: Decoder, tmp_path: Path) -> None:
        decoder.save(tmp_path / "model.emg")
        samples = session(["rest", "fist", "wave"], seconds=1.0, seed=5).samples
        decisions = decoder.stream().push(samples)
        assert {decision.command for decision in decisions} == {"", "fist"}
        assert load_decoder(tmp_path / "model.emg").stream().push(samples) == decisions

    @pytest.mark.parametrize("rms", [8, 20, 50])
    def test_noise_is_rejected_and_moves_nothing(self, decoder: Decoder, rms: float) -> None:
        noise = np.random.default_rng(0).normal(0, rms, (1000, 8)).round()
        decisions = decoder.stream().push(noise)
        assert not any(decision.command for decision in decisions)
        assert np.mean([d.status in (Status.UNRELATED, Status.AMBIGUOUS) for d in decisions]) > 0.9

    def test_more_caution_accepts_less(self, decoder: Decoder) -> None:
        samples = session(seconds=1.0, seed=6).samples
        bold, careful = (
            sum(d.status is Status.ACCEPTED for d in decoder.stream(caution).push(samples))
            for caution in (0, 1)
        )
        assert bold > careful
