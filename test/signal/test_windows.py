import numpy as np
import pytest

from emg_ros.signal.profile import SignalProfile
from emg_ros.signal.synthetic import perform
from emg_ros.signal.windows import Windower

SAMPLES = perform([("rest", 1), ("fist", 3)]).samples


def windower(length=40, step=10):
    return Windower(200, length, step, [], SignalProfile.measure([SAMPLES], 200))


def good(windows):
    return {w.sample: w.samples.tolist() for w in windows if w.samples is not None}


@pytest.mark.parametrize(("length", "step", "first"), [(40, 10, 40), (50, 20, 60), (10, 40, 40)])
def test_a_window_is_the_latest_samples_at_each_step(length, step, first):
    ends = range(first, len(SAMPLES) + 1, step)
    expected = {end: SAMPLES[end - length : end].T.tolist() for end in ends}
    assert good(windower(length, step).push(SAMPLES)) == expected


@pytest.mark.parametrize("lost", [1, 17, 300])
def test_no_window_spans_a_gap_and_missing_rows_are_a_gap(lost):
    live = windower()
    windows = [*live.push(SAMPLES[:203]), *live.skip(lost), *live.push(SAMPLES[203 + lost :])]
    holed = SAMPLES.copy()
    holed[203 : 203 + lost] = np.nan
    assert good(windows) == good(windower().push(holed))
    assert all(end <= 203 or end - 40 >= 203 + lost for end in good(windows))
    assert max(good(windows)) == len(SAMPLES)


def test_joining_late_keeps_the_grid_and_is_no_fault():
    late = windower()
    late.join(123)
    windows = list(late.push(SAMPLES[123:]))
    whole = good(windower().push(SAMPLES))
    assert [w.sample for w in windows] == list(range(170, 801, 10))
    assert good(windows).items() <= whole.items()
