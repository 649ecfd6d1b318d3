import pytest

from emg_ros import EmgError
from emg_ros.hand.skeleton import SEGMENTS
from emg_ros.safety.robot import load_robot
from emg_ros.support.resources import find_config

WRIST = find_config("robots", "wrist_exoskeleton").read_text()


def test_the_shipped_hand_has_the_skeletons_joints_and_ranges():
    joints = load_robot("hand").joints
    assert list(joints) == [segment.coordinate for segment in SEGMENTS]
    for segment in SEGMENTS:
        limits = joints[segment.coordinate]
        assert (limits.min, limits.max) == pytest.approx(segment.limits, abs=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "{wrist_flexion: 0.6}",
            "{wrist_flexion: 6}",
            "velocity 6 of wrist_flexion exceeds .* 0.6",
        ),
        ("{wrist_flexion: 0.0,", "{wrist_flexion: 2,", "position 2 of wrist_flexion is outside"),
        ("{wrist_flexion: 0.6}", "{wrist_flex: 0.6}", "did you mean 'wrist_flexion'"),
        ("min: -0.9", "min: 1", "wrist_flexion: min 1 must be below max 0.9"),
        ("min: -0.9", "min: .nan", "wrist_flexion: min must be a finite number"),
        ("velocity: 0.6,", "velocity: 0,", "velocity must be above 0"),
        ("velocity: 0.6,", "", "'velocity' is missing"),
        ("output: trajectory", "output: velocities", "one of trajectory, positions, twist"),
        ("output: trajectory", "output: twist", "needs `axes` and `frame`"),
        ("wrist_controller/", "wrist controller/", "no valid topic"),
        ("gestures:", "format_version: 2\ngestures:", "format_version is 2"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    (tmp_path / "robot.yaml").write_text(WRIST.replace(old, new, 1))
    with pytest.raises(EmgError, match=message):
        load_robot(tmp_path / "robot.yaml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_the_same_robot(tmp_path, encoding):
    text = WRIST.replace("velocity", "Velocity").replace("\n", "\r\n")
    (tmp_path / "robot.yaml").write_bytes(text.encode(encoding))
    assert load_robot(tmp_path / "robot.yaml") == load_robot("wrist_exoskeleton")
