"""The stamping, on a made-up clock."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ros.acquisition.frames import Framer
from emg_ros.contracts import Chunk, StreamInfo


def framed(arrivals, size=2, max_lag=0.03):
    framer = Framer(StreamInfo(200, 1, "counts", "", max_lag=max_lag), 0, max_age=1.0)
    frames = []
    for now in arrivals:
        for frame in framer.push(Chunk(np.ones((size, 1))), now):
            assert frame.stamp_ns / 1e9 + (len(frame.samples) - 1) / 200 <= now + 1e-6
            frames.append(frame)
    return framer, frames


@given(st.floats(0.995, 1.005), st.integers(0, 99))
def test_stamps_follow_a_drifting_device_through_bursts(pace, seed):
    taken = np.arange(3000) * 0.01 * pace
    bursts = np.cumsum(np.random.default_rng(seed).uniform(0.005, 0.08, 3000))
    framer, frames = framed(bursts[np.searchsorted(bursts, taken)])
    stamps = np.array([frame.stamp_ns for frame in frames]) / 1e9 + 0.005
    assert framer.lost == framer.dropped == 0
    assert np.abs(stamps - taken[: len(stamps)])[200:].max() < 0.02


def test_an_unreported_loss_is_placed_where_it_happened():
    framer, frames = framed(np.delete(np.arange(200) * 0.01, range(100, 104)))
    assert framer.lost == 8
    assert [frame.first_sample for frame in frames[99:101]] == [198, 208]


def test_a_late_delivery_that_catches_up_slowly_is_no_loss():
    taken = np.arange(300) * 0.01
    framer, frames = framed(np.where(taken < 1, taken, np.maximum(taken, 1.3 + (taken - 1) / 2)))
    assert (framer.lost, len(frames)) == (0, 300)


@pytest.mark.parametrize(("max_lag", "dropped"), [(0.03, 200), (None, 0)])
def test_stale_samples_are_dropped_unless_the_source_can_wait(max_lag, dropped):
    taken = np.arange(400) * 0.01
    framer, _ = framed(np.where(taken < 1, taken, np.maximum(taken, 3)), max_lag=max_lag)
    assert framer.dropped == pytest.approx(dropped, abs=2)
