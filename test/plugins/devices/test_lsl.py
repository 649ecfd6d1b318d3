"""LSL multicasts, so whatever touches pylsl runs in a network namespace that has only loopback."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from emg_ros_plugins.devices.lsl.stamps import StampGrid

ALONE = ("unshare", "--net", "--map-root-user", "sh", "-c")
LOOPBACK = 'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && exec "$@"'


@pytest.mark.live
def test_against_real_outlets():
    if not importlib.util.find_spec("pylsl"):
        pytest.skip("the `lsl` extra is not installed")
    if subprocess.run([*ALONE, LOOPBACK, "-", "true"], capture_output=True).returncode:
        pytest.skip("a network namespace cannot be made here")
    cases = Path(__file__).with_name("lsl_cases.py")
    command = [*ALONE, LOOPBACK, "-", sys.executable, "-m", "pytest", "-q", cases]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("pace", [1, 1.02])
def test_counted_stamps_show_each_lost_sample(pace):
    stamps = 5000 + np.delete(np.arange(2000), [900, 1500, 1501, 1502]) * 0.001 * pace
    grid = StampGrid(1000)
    lost = np.concatenate([grid.lost_before(part) for part in np.split(stamps, [7, 900])])
    assert {place: lost[place] for place in np.flatnonzero(lost)} == {900: 1, 1499: 3}


def test_stamps_of_the_moment_of_sending_show_no_loss():
    sent = np.arange(500) * 0.01 + np.random.default_rng(0).exponential(0.002, 500)
    assert not StampGrid(1000).lost_before((sent[:, None] + np.arange(10) * 0.001).ravel()).any()
