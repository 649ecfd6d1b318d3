import numpy as np
import pytest

from emg_ros.contracts import Windows
from emg_ros_plugins.features.correlation import autocorrelation, covariance


def test_covariance_is_the_upper_triangle_by_rows():
    windows = Windows(np.array([[[1, -1, 1, -1], [2, 0, 2, 0], [0, 3, 0, 1]]]), 200)
    assert covariance(windows).tolist() == [[[1, 1, -1, 2, 0, 2.5]]]


@pytest.mark.parametrize("rate", [1000, 2000, 4000])
def test_autocorrelation_of_a_tone_does_not_depend_on_rate_or_gain(rate):
    tone = np.sin(2 * np.pi * 200 * np.arange(rate) / rate)
    values = autocorrelation(Windows(np.array([[tone, 1e-6 * tone]]), rate))
    assert values == pytest.approx(np.arctanh(np.cos(2 * np.pi * 0.2)), abs=0.005)


def test_autocorrelation_of_silence_and_of_a_constant_is_finite():
    windows = Windows(np.array([[np.zeros(500), np.ones(500)]]), 1000)
    assert np.isfinite(autocorrelation(windows)).all()
