"""How the classifier reads a model whose gestures each accept a window or not."""

from dataclasses import replace

import numpy as np
import pytest

from emg_ros.contracts import Assessment, ClassModel, Status
from emg_ros.decoding.decoder import Pipeline
from emg_ros.decoding.extractor import FeatureVector
from emg_ros.decoding.recipe import WindowSettings
from emg_ros.safety.gate import Gate
from emg_ros.safety.settings import GateSettings
from helpers.wearer import trained


class Told(ClassModel):
    """The features are its distances, and it is sure of the nearest."""

    def calibrate(self, data):
        return []

    def assess(self, features):
        return Assessment(np.eye(5)[features.argmin(axis=1)], features)


def decide(distances, caution=0.5, window_ms=200, amplitude=20.0):
    """The last of a run of equal decisions, and what the gate makes of it."""
    base = trained("lda")
    recipe = replace(base.recipe, window=WindowSettings(window_ms, 50))
    decoder = replace(base, recipe=recipe, pipeline=Pipeline((), Told()), thresholds=np.ones(5))
    values = np.array([distances.get(name, 9.0) for name in decoder.gestures])
    classifier, gate = decoder.classifier(caution), Gate(GateSettings())
    gate.enable()
    for sample in range(10, 60, 10):
        decision = classifier.decide(FeatureVector(sample, values, np.full(8, amplitude), b""))
        output = gate.decide(decision, now=0.0, stamp=decision.time, age=0.0)
    return decision, output


@pytest.mark.parametrize(
    ("distances", "status", "names", "reason"),
    [
        ({"fist": 0.9, "open": 1.1}, Status.ACCEPTED, ("fist",), ""),
        ({"fist": 1.1}, Status.UNRELATED, (), "unrelated"),
        ({"fist": 0.1, "open": 0.9}, Status.AMBIGUOUS, ("fist", "open"), "ambiguous: fist, open"),
    ],
)
def test_only_one_acceptance_moves(distances, status, names, reason):
    decision, output = decide(distances)
    assert (decision.status, decision.accepted_by, decision.gesture) == (status, names, "fist")
    assert (output.reason, output.moving) == (reason, not reason)


def test_more_caution_never_settles_an_ambiguity():
    statuses = [decide({"fist": 0.1, "open": 0.9}, c)[0].status for c in (0, 0.5, 1)]
    assert statuses == [Status.ACCEPTED, Status.AMBIGUOUS, Status.AMBIGUOUS]


def test_a_long_window_stops_commanding_as_soon_as_the_arm_is_quiet():
    assert decide({"fist": 0.1}, window_ms=2800)[1].moving
    assert not decide({"fist": 0.1}, window_ms=2800, amplitude=2.0)[1].moving
