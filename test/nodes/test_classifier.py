"""The papers' open-set models in the live classifier node."""

import pytest

from emg_ros.decoding.model_file import save_decoder
from emg_ros.decoding.recipe import load_recipe
from emg_ros.signal.synthetic import training_recording
from emg_ros.training.trainer import train
from helpers.models import needs_torch, shortened
from helpers.ros import EMG_ROS, wait_for

pytestmark = pytest.mark.live


@pytest.mark.parametrize("recipe", ["pls-ecoc", pytest.param("cnn-ae", marks=needs_torch)])
def test_it_runs_from_its_file(ros, recipe, tmp_path):
    decoder = train([training_recording()], shortened(load_recipe(recipe), epochs=15))
    save_decoder(decoder, tmp_path / "me.emg")
    device = ("--device", "simulator", "--option", "script=rest:1,extension:2")
    graph = ros.start(*EMG_ROS, "run", "--model", tmp_path / "me.emg", *device, "--enable")
    wait_for(lambda: "extension    MOVING" in graph.output)
    assert graph.interrupt() == 0
