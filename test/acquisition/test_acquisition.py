import time

import numpy as np
import pytest

from emg_ros import EmgError
from emg_ros.acquisition import Acquisition, make_device
from emg_ros.contracts import DeviceError
from helpers.rig import Collector, Scripted, counts, wait_until


class Absent(Scripted):
    def __init__(self, error):
        self.error, self.attempts = error, []

    def open(self):
        self.attempts.append(time.monotonic())
        raise self.error


@pytest.mark.live
@pytest.mark.parametrize("error", [DeviceError("plug it in"), KeyError("plug it in")])
def test_retries_back_off(error):
    device = Absent(error)
    with Collector(device) as got:
        wait_until(lambda: len(device.attempts) == 3)
    assert "plug it in" in got.status().problem and not got.status().fatal
    assert (np.diff(device.attempts) >= [0.25, 0.5]).all()


def test_wrong_settings_end_the_retries():
    with Collector(Absent(EmgError("never"))) as got:
        assert got.problem() == "never"
    assert got.status().fatal


def test_a_failing_receiver_is_fatal_and_named():
    acquisition = Acquisition(Scripted(counts(20)), lambda frame: 1 / 0)
    acquisition.start()
    wait_until(lambda: acquisition.status().fatal)
    assert "ZeroDivisionError" in acquisition.status().problem


@pytest.mark.live
@pytest.mark.parametrize("step", [3600, -3600])
def test_stamps_follow_a_step_of_the_clock_and_lose_nothing(step):
    offset = [0]
    with Collector(Scripted(counts(400)), now_ns=lambda: time.time_ns() + offset[0]) as got:
        got.wait_for(20)
        offset[0] = step * 10**9
        got.wait_for(len(got.samples) + 20)
    assert got.frames[-1].stamp_ns / 1e9 - time.time() == pytest.approx(step, abs=1)
    assert (np.diff(got.numbers) == 1).all()


def test_unknown_devices_and_options_name_the_choices():
    with pytest.raises(EmgError, match="did you mean 'trigno'"):
        make_device("trygno")
    with pytest.raises(EmgError, match="did you mean 'sensors'"):
        make_device("trigno", options={"sensor": "1"})
