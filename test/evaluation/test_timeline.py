import numpy as np
import pytest

from emg_ros.evaluation.scoring import Outcome
from emg_ros.evaluation.timeline import MOST_BINS, Mark, Timeline

HOLD, ERROR = Mark(False, Outcome(False, "rest")), Mark(True, Outcome(True, "fist"))


def test_a_long_recording_keeps_its_size_its_amplitude_and_a_short_error():
    timeline, block = Timeline(100.0, 2), 5 + np.resize([[1.0, 3.0], [-1.0, -3.0]], (1002, 2))
    for start in range(0, 200 * len(block), len(block)):
        timeline.add_samples(block)
        timeline.mark("gate", start, start + len(block), HOLD)
        if not start:
            timeline.mark("gate", 500, 501, ERROR)
    assert MOST_BINS / 2 < timeline.bins <= MOST_BINS
    assert timeline.amplitudes() == pytest.approx(np.tile([[1], [3]], timeline.bins))
    assert [run for run in timeline.runs("gate") if run[2] == ERROR] == [
        (500 // timeline.width, 1, ERROR)
    ]


def test_missing_samples_have_no_amplitude():
    timeline = Timeline(40.0, 1)
    timeline.add_samples(np.array([[1.0], [-1.0], [np.nan], [np.nan]]))
    np.testing.assert_equal(timeline.amplitudes(), [[1, np.nan]])
