"""Rehearsing with `--simulate-robot`, on real DDS."""

import time

import pytest

from helpers.ros import EMG_ROS, wait_for

pytest.importorskip("rclpy", reason="ROS 2 is not installed")
from diagnostic_msgs.msg import DiagnosticArray
from emg_ros.msg import GateState
from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

pytestmark = pytest.mark.live


def rehearse(ros, model, robot, script, *more):
    device = ("--device", "simulator", "--option", f"script={script}")
    simulated = ("--robot", robot, "--simulate-robot", "--enable")
    return ros.start(*EMG_ROS, "run", "--model", model, *device, *simulated, *more)


def test_a_gesture_moves_the_simulated_wrist_and_no_real_one(ros, simulator_model):
    real = ros.listen(JointTrajectory, "wrist_controller/joint_trajectory")
    joints, states = ros.listen(JointState, "joint_states"), ros.listen(GateState, "emg/gate")
    script = "rest:1,flexion:1,rest:1,extension:1"
    graph = rehearse(ros, simulator_model, "wrist_exoskeleton", script, "--processes")
    wait_for(lambda: joints and max(state.position[0] for state in joints) > 0.1)
    assert joints[-1].name == ["wrist_flexion", "wrist_deviation", "forearm_rotation"]
    assert not real and not ros.node.count_publishers("/wrist_controller/joint_trajectory")

    assert "did you mean" in ros.set_parameter("simulated_robot", "blocked", ["wrist_flex"]).reason
    assert ros.set_parameter("simulated_robot", "blocked", ["wrist_flexion"]).successful
    wait_for(lambda: any(state.reason == "joint blocked: wrist_flexion" for state in states))

    ros.node.create_publisher(JointState, "joint_states", 1)
    assert graph.wait(30) == 1
    assert "another node publishes /joint_states" in graph.output


def test_it_plays_a_servo_and_a_gripper(ros, simulator_model):
    real = ros.listen(TwistStamped, "servo_node/delta_twist_cmds")
    reports = ros.listen(DiagnosticArray, "/diagnostics")
    rehearse(ros, simulator_model, "arm_with_gripper", "rest:1,flexion:1,rest:1,open:1")

    def position(name):
        values = [v.value for r in reports for v in r.status[0].values if v.key == name]
        return float(values[-1]) if values else 0.0

    wait_for(lambda: position("linear_y") > 0.01 and position("gripper_finger") > 0.01)
    assert not real


def test_it_refuses_to_start_beside_a_real_robot(ros, simulator_model):
    ros.node.create_publisher(JointState, "joint_states", 1)
    joints = ros.listen(JointState, "joint_states")
    graph = rehearse(ros, simulator_model, "wrist_exoskeleton", "rest:1", "--quiet")
    assert graph.wait(30) == 1
    assert graph.output.startswith("emg-ros: another node publishes /joint_states")
    time.sleep(0.1)
    assert not joints
