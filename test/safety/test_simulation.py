import math

import pytest

from emg_ros import EmgError
from emg_ros.safety.robot import load_robot
from emg_ros.safety.simulation import CYCLE, SimulatedJoints, SimulatedServo

ARM, GRIPPER = load_robot("arm_with_gripper").controllers.values()
[WRIST] = load_robot("wrist_exoskeleton").controllers.values()
NAMES = list(WRIST.joints)


def play(part, start, seconds):
    for cycle in range(round(seconds / CYCLE) + 1):
        part.update(start + cycle * CYCLE)


def test_a_joint_follows_with_its_lag_and_rests_below_its_command():
    gripper = SimulatedJoints(GRIPPER, lag=0.1, sag=0.1)
    gripper.take_positions([0.023])
    play(gripper, 1, 0.1)
    assert gripper.position[0] == pytest.approx(0.02 * (1 - 1 / math.e))
    play(gripper, 1.1, 2)
    assert gripper.position[0] == pytest.approx(0.02)


@pytest.mark.parametrize(("first_time", "command"), [(0.0, 0.06), (0.1, 0.006)])
def test_the_way_to_a_first_point_that_lies_ahead_begins_at_the_measured_position(
    first_time, command
):
    wrist = SimulatedJoints(WRIST, lag=0.05, sag=0.1)
    wrist.take_trajectory(NAMES[::-1], [first_time], [[0, 0, 0.06]])
    wrist.update(1)
    assert wrist.command[0] == pytest.approx(command)


def test_a_stamped_trajectory_is_joined_where_it_is_by_now():
    wrist = SimulatedJoints(WRIST, lag=0, sag=0)
    wrist.take_trajectory(NAMES, [0, 1], [[0, 0, 0], [1, 0, 0]], start=0.5)
    wrist.update(1)
    assert wrist.command[0] == pytest.approx(0.5 + CYCLE)


@pytest.mark.parametrize(
    "refused",
    [
        (NAMES, [], []),
        (NAMES[:2], [0], [[0, 0]]),
        (NAMES, [0], [[0, 0]]),
        (NAMES, [0], [[0, 0, math.nan]]),
        (NAMES, [0.1, 0.1], [[0, 0, 0]] * 2),
        (NAMES, [0.1], [[0, 0, 0]], 0.5),
    ],
)
def test_after_a_refused_trajectory_the_one_before_goes_on(refused):
    wrist = SimulatedJoints(WRIST, lag=0, sag=0)
    wrist.take_trajectory(NAMES, [0, 0.5], [[0, 0, 0], [0.3, 0, 0]])
    wrist.update(1)
    with pytest.raises(EmgError):
        wrist.take_trajectory(*refused)
    play(wrist, 1, 1)
    assert wrist.position[0] == pytest.approx(0.3)


def test_a_servo_halts_when_its_twists_stop():
    servo = SimulatedServo(ARM, lag=0.05)
    servo.take_twist([0, 0.1, 0, 0, 0, 0], stamp=1)
    play(servo, 1, 2)
    assert servo.position.tolist() == pytest.approx([0.01, 0, 0], abs=0.0011)
