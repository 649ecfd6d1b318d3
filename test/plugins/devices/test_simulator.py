import numpy as np
import pytest

from emg_ros import EmgError
from emg_ros.acquisition import make_device
from emg_ros.signal.synthetic import perform


def take(device, chunks):
    read = [device.read(1.0) for _ in range(chunks)]
    return np.vstack([c.samples for c in read]), np.concatenate([c.labels for c in read])


def simulator(**options):
    device = make_device("simulator", options={"speed": 100, **options})
    device.open()
    return device


def test_the_seed_decides_the_signal():
    first, again, other = (take(simulator(seed=seed), 3)[0] for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_the_script_gives_movements_and_faults():
    samples, labels = take(simulator(script="rest:1,fist+flat:1"), 2)
    assert labels.tolist() == ["rest"] * 200 + ["fist"] * 200
    assert not samples[200:, 0].any()
    assert samples[200:, 1].std() > 5 * samples[:200, 1].std()


def test_a_cue_overrides_the_script():
    device = simulator(script="rest:1")
    device.act("wave")
    assert set(take(device, 2)[1]) == {"wave"}
    device.act("")
    assert set(take(device, 1)[1]) == {"rest"}


def test_the_signal_is_band_limited():
    power = np.abs(np.fft.rfft(perform([("fist", 5)], rate=2000).samples[:, 1])) ** 2
    hertz = np.fft.rfftfreq(10_000, 1 / 2000)
    assert power[(hertz < 5) | (hertz > 800)].sum() < 0.005 * power.sum()


@pytest.mark.parametrize("script", ["jump:1", "rest+smoke:1", "rest", "rest:0"])
def test_a_bad_script_is_refused(script):
    with pytest.raises(EmgError, match=r"jump|smoke|seconds|at least"):
        simulator(script=script)
