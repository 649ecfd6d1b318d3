"""Files that a release wrote, from the simulator. Every later release must open them, whole."""

import csv
from pathlib import Path

import pytest

import emg_ros
from emg_ros.decoding.recipe import load_recipe
from emg_ros.recordings import read_recording
from emg_ros.safety.robot import load_robot

V1 = Path(__file__).parent / "stored" / "v1"


def test_the_bag_keeps_its_samples_and_labels():
    bag = read_recording(V1 / "bag")
    assert (bag.samples.shape, bag.rate, bag.unit) == ((800, 8), 200, "counts")
    assert bag.labels[::200].tolist() == ["rest", "fist", "shrug", "open"]


@pytest.mark.parametrize("recipe", ["default", "lda"])
def test_a_model_decides_as_it_did(recipe):
    decisions = emg_ros.load(V1 / f"{recipe}.emg").stream().push(read_recording(V1 / "bag").samples)
    with (V1 / f"{recipe}.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [d.command for d in decisions] == [row["command"] for row in rows]
    assert [d.novelty for d in decisions] == pytest.approx(
        [float(r["novelty"]) for r in rows], abs=1e-3
    )
    assert {row["command"] for row in rows} == {"", "fist", "open"}


def test_the_recipe_and_the_robot_mean_what_they_did():
    assert load_recipe(V1 / "recipe.yaml") == emg_ros.load(V1 / "default.emg").recipe
    robot = load_robot(V1 / "robot.yaml")
    assert robot.gestures["flexion"].move == {"linear_y": 0.1}
    assert robot.joints["gripper_finger"].max == 0.04
