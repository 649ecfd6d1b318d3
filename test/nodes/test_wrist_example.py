"""The example's URDF, controllers and robot file describe one wrist."""

from xml.etree import ElementTree

import yourdfpy

from emg_ros.safety.robot import load_robot
from emg_ros.support.resources import CONFIG
from emg_ros.support.yaml_file import read_yaml

FOLDER = CONFIG / "ros2_control"
[WRIST] = load_robot("wrist_exoskeleton").controllers.values()


def test_the_urdf_has_the_robot_files_joints_and_allows_their_motion():
    joints = yourdfpy.URDF.load(FOLDER / "wrist.urdf", build_scene_graph=False).joint_map
    hardware = ElementTree.parse(FOLDER / "wrist.urdf").findall("ros2_control/joint")
    assert set(joints) == {joint.get("name") for joint in hardware} == set(WRIST.joints)
    for name, limits in WRIST.joints.items():
        assert (joints[name].limit.lower, joints[name].limit.upper) == (limits.min, limits.max)
        assert joints[name].limit.velocity > limits.velocity


def test_the_controller_has_the_robot_files_name_and_joints():
    sections = read_yaml(FOLDER / "wrist_controllers.yaml")
    controller = sections[f"/**/{WRIST.topic.removesuffix('/joint_trajectory')}"]
    assert controller["ros__parameters"]["joints"] == list(WRIST.joints)
