import numpy as np
import pytest

from emg_ros.acquisition.clocks import RateCheck

EVEN = np.arange(1000) * 0.01


def verdicts(arrivals, size=2):
    check, found = RateCheck(200), []
    for now in arrivals:
        check.add(size, now)
        found.append(check.wrong)
    return np.array(found)


@pytest.mark.parametrize("factor", [0.5, 0.85, 1.15, 1.8])
def test_a_wrong_rate_is_found_within_about_two_seconds_and_stays(factor):
    arrivals = EVEN / factor
    assert verdicts(arrivals)[arrivals > 2.2] == pytest.approx(200 * factor, rel=0.02)


@pytest.mark.parametrize(
    "arrivals",
    [
        EVEN * 1.05,
        np.delete(EVEN, range(300, 450)),
        np.where(EVEN < 3, EVEN, np.maximum(EVEN, 4.5)),
        np.ceil(EVEN * 2) / 2,
    ],
    ids=["5 % slow", "outage", "stall", "half-second bursts"],
)
def test_trouble_on_the_link_is_no_wrong_rate(arrivals):
    assert not verdicts(arrivals).any()


def test_the_fault_ends_when_the_rate_is_right_again():
    found = verdicts(np.r_[EVEN[:300] * 2, 6 + EVEN[:300]])
    assert found[299] and not found[-1]
