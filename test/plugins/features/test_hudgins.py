import numpy as np
import pytest

from emg_ros.contracts import Windows
from emg_ros_plugins.features.hudgins import mav, ssc, wl, zc

WINDOW = Windows(np.array([[[1, -2, 3, 4, -1, 1]]]), 200, noise_floor=2.0)


@pytest.mark.parametrize(("feature", "value"), [(mav, 2), (wl, 16), (zc, 4), (ssc, 3)])
def test_values_worked_by_hand(feature, value):
    assert feature(WINDOW).tolist() == [[value]]


def test_thresholds_are_in_multiples_of_the_noise_floor():
    assert zc(WINDOW, threshold=2).item() == 2
    assert ssc(WINDOW, threshold=1.5).item() == 2
