import numpy as np
import pytest

from emg_ros.contracts import Windows
from emg_ros_plugins.features.amplitude import log_rms, rms


def test_rms_follows_the_unit_and_log_rms_does_not():
    for unit in (1.0, 1e-6):
        windows = Windows(unit * np.array([[[1, -7, 7, -1]]]), 200, noise_floor=2.5 * unit)
        assert rms(windows).item() == pytest.approx(5 * unit)
        assert log_rms(windows).item() == pytest.approx(np.log(3))
