import numpy as np
import pytest

from emg_ros import EmgError
from emg_ros.acquisition import make_device
from helpers.rig import Collector

pytest.importorskip("brainflow")


@pytest.mark.live
def test_the_synthetic_board_streams_volts_with_no_loss():
    with Collector(
        make_device("brainflow", options={"board": "synthetic", "channels": "1-4"})
    ) as got:
        samples = got.wait_for(300)
    assert (got.frames[0].info.rate, got.frames[0].info.unit, samples.shape[1]) == (250, "V", 4)
    assert 1e-6 < np.abs(samples).mean() < 1e-3
    assert got.status().lost == 0


def test_a_wrong_board_or_port_says_what_to_do(tmp_path):
    with pytest.raises(EmgError, match="did you mean 'cyton'"):
        make_device("brainflow", options={"board": "cyten"})
    with Collector(
        make_device("brainflow", str(tmp_path / "tty"), None, {"board": "cyton"})
    ) as got:
        assert "--source names its port" in got.problem()
