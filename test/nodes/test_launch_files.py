"""The launch files, under the real launch_ros."""

import sys
from pathlib import Path

import numpy as np
import pytest

from emg_ros.signal.synthetic import perform
from helpers.ros import wait_for

pytest.importorskip("launch_ros", reason="launch_ros comes with a ROS installation, not the wheels")
pytestmark = pytest.mark.live

FOLDER = Path(__file__).parents[2] / "launch"
ROS2 = (sys.executable, "-c", "import sys, ros2cli.cli; sys.exit(ros2cli.cli.main())")


@pytest.mark.parametrize("name", ["demo", "live", "replay"])
def test_it_moves_on_a_gesture_and_ends_cleanly(ros, name, simulator_model, tmp_path):
    from emg_ros.msg import GateState

    np.save(tmp_path / "a.npy", perform([("rest", 1), ("flexion", 5)]).samples)
    trained = [f"model:={simulator_model}", "enable:=true"]
    arguments = {
        "demo": [],
        "live": [*trained, "device:=simulator", "options:=script=rest:1,flexion:2 seed=4"],
        "replay": [*trained, f"recording:={tmp_path / 'a.npy'}", "rate:=200", "loop:=true"],
    }[name]
    states = ros.listen(GateState, "arm/emg/gate")
    launch = ros.start(*ROS2, "launch", FOLDER / f"{name}.launch.py", "namespace:=arm", *arguments)
    wait_for(lambda: any(state.gesture == "flexion" for state in states), 60)
    assert launch.interrupt() == 0
    assert "process has died" not in launch.output
    assert "Traceback" not in launch.output


def test_a_missing_model_is_named(ros):
    launch = ros.start(*ROS2, "launch", FOLDER / "live.launch.py", "model:=no.emg", "device:=myo")
    assert launch.wait(30) != 0
    assert "the model no.emg does not exist" in launch.output
