"""One wearer of each kind; benchmarks/ measures them all."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from emg_ros.decoding.recipe import load_recipe
from emg_ros.training.adaptation import adapt
from emg_ros.training.trainer import train
from helpers.wearer import settled

datasets = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "datasets.py"))
)


def share(found, names, commanded):
    outcomes = [commanded(name, d.command) for name in names for d in found[name]]
    return sum(outcomes) / len(outcomes)


def test_wrist_gestures_move_and_untrained_hand_movements_do_not(data):
    wearer = next(datasets.cote_allard(data))
    found = settled(train([wearer.train], load_recipe("default")), wearer.test)
    assert share(found, datasets.WRIST[1:], str.__eq__) > 0.9
    assert share(found, ["close", "open", "rest"], lambda _, command: bool(command)) < 0.08


def test_ten_seconds_undo_a_turned_band(data):
    folder, load = data / "electrode_shift" / "subject2", datasets.electrode_shift_session
    decoder = train([load(folder / "training", range(5))], load_recipe("default"))
    adaptation = adapt(decoder, [load(folder / "trial_1", [0], seconds=2)])
    assert adaptation.rotation == pytest.approx(-0.9, abs=0.2)
    later, moves = load(folder / "trial_4", [0, 1]), ["close", "open", "flexion", "extension"]
    shifted, adapted = settled(decoder, later), settled(adaptation.decoder, later)
    assert share(shifted, moves, str.__eq__) < 0.2
    assert share(adapted, moves, str.__eq__) > 0.9
    assert shifted["flexion"][-1].drift > 1 > adapted["flexion"][-1].drift
