import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ros import EmgError
from emg_ros.hand.animation import MODES, Hand
from emg_ros.hand.kinematics import LOWER, UPPER, fingertips
from emg_ros.hand.poses import Poses
from emg_ros.hand.skeleton import COORDINATES

POSES = Poses()
PAPER = "HC T_T I_I M_M R_R L_L T_I T_M T_R T_L I_M M_R R_L IMR MRL".split()  # noqa: SIM905


def degrees(hand, coordinate):
    return np.degrees(hand.angles[COORDINATES.index(coordinate)])


def test_the_papers_15_movements_have_15_poses():
    assert len(COORDINATES) == 21 + 3
    assert len({POSES.angles(name).tobytes() for name in PAPER}) == 15


@pytest.mark.parametrize("finger", ["index", "middle", "ring", "little"])
def test_the_thumb_meets_the_finger_in_a_pinch(finger):
    tips = fingertips(POSES.angles(f"Thumb-{finger}"))
    assert np.linalg.norm(tips["thumb_tip"] - tips[f"{finger}_tip"]) < 0.018


def test_it_glides_to_a_pose_and_freezes_on_a_hold():
    hand = Hand(POSES)
    hand.move("Wrist Flexion", 0.1)
    assert degrees(hand, "flexion") == pytest.approx(18)
    hand.move("", 1.0)
    assert degrees(hand, "flexion") == pytest.approx(18)
    hand.move("flexion", 5.0)
    assert degrees(hand, "flexion") == pytest.approx(60)


def test_closing_the_hand_adds_the_thumb_after_18_steps():
    hand = Hand(POSES, "advance")
    for _ in range(20):
        hand.move("HC", 0.0625)
    assert degrees(hand, "PIP_flex") == pytest.approx(20 * 1.4516)
    assert degrees(hand, "thumb_flex") == pytest.approx(2 * 1.26)


@given(st.sampled_from(MODES), st.lists(st.tuples(st.sampled_from(PAPER), st.floats(0, 9))))
def test_angles_stay_in_range(mode, steps):
    hand = Hand(POSES, mode)
    for gesture, seconds in steps:
        hand.move(gesture, seconds)
        assert np.all((hand.angles >= LOWER) & (hand.angles <= UPPER))


def test_a_users_file_extends_the_poses_within_the_ranges(tmp_path):
    file = tmp_path / "poses.yaml"
    file.write_text("poses: {3: {wrist: [0, 0, 10]}}")
    assert Poses(file).angles("3").max() == pytest.approx(np.radians(10))
    assert Poses(file).name_of("close") == "fist"
    file.write_text("poses: {3: {wrist: [0, 0, 100]}}")
    with pytest.raises(EmgError, match="flexion is 100°, outside -70° to 70°"):
        Poses(file)
