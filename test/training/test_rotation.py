import numpy as np
import pytest

from emg_ros.training.rotation import find_rotation, turn, turned_order


def bumps(rotation, ring=8):
    """Three muscles under a ring, sampled exactly at any rotation."""
    return np.cos(2 * np.pi * (np.arange(ring) - rotation - np.c_[[0.0, 2.3, 5.1]]) / ring) ** 3


@pytest.mark.parametrize("ring", [7, 8, 10])
@pytest.mark.parametrize("rotation", [0, 0.3, -0.5, 1, 2.65, -3.2])
def test_fractions_of_a_channel_are_found_whatever_the_effort(ring, rotation):
    harder = bumps(rotation, ring) + np.c_[[0.5, 0, -1]]
    assert find_rotation(bumps(0, ring), harder, ring) == pytest.approx(rotation, abs=0.05)


def test_each_of_two_rings_turns_within_itself():
    assert turn(np.arange(8.0)[None], 1, ring=4)[0] == pytest.approx([3, 0, 1, 2, 7, 4, 5, 6])
    assert turned_order(tuple(range(8)), 1, ring=4) == (1, 2, 3, 0, 5, 6, 7, 4)


def test_unrelated_patterns_reorder_no_channel():
    before, after = np.random.default_rng(0).normal(size=(2, 30, 8))
    assert abs(find_rotation(before, after, 8)) < 0.5
