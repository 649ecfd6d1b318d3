<?xml version="1.0"?>
<!-- The wrist of config/robots/wrist_exoskeleton.yaml, on mock hardware. For a real one, name its
     hardware plugin below. The velocity limits lie above the robot file's, so that they catch
     faults and do not trim ordinary motion. -->
<robot name="wrist_exoskeleton">
  <link name="base"/>
  <link name="forearm">
    <visual>
      <origin xyz="0.125 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.03" length="0.25"/></geometry>
    </visual>
  </link>
  <link name="wrist"/>
  <link name="palm">
    <visual>
      <origin xyz="0.06 0 0"/>
      <geometry><box size="0.1 0.08 0.02"/></geometry>
    </visual>
  </link>

  <joint name="forearm_rotation" type="revolute">
    <parent link="base"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.05"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.2" upper="1.2" velocity="1.6" effort="2"/>
  </joint>
  <joint name="wrist_deviation" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.25 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.25" upper="0.45" velocity="0.8" effort="2"/>
  </joint>
  <joint name="wrist_flexion" type="revolute">
    <parent link="wrist"/>
    <child link="palm"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.9" upper="0.9" velocity="1.2" effort="2"/>
  </joint>

  <ros2_control name="wrist" type="system">
    <hardware>
      <plugin>mock_components/GenericSystem</plugin>
      <param name="calculate_dynamics">true</param>
    </hardware>
    <joint name="wrist_flexion">
      <command_interface name="position"/>
      <state_interface name="position"><param name="initial_value">0</param></state_interface>
      <state_interface name="velocity"/>
    </joint>
    <joint name="wrist_deviation">
      <command_interface name="position"/>
      <state_interface name="position"><param name="initial_value">0</param></state_interface>
      <state_interface name="velocity"/>
    </joint>
    <joint name="forearm_rotation">
      <command_interface name="position"/>
      <state_interface name="position"><param name="initial_value">0</param></state_interface>
      <state_interface name="velocity"/>
    </joint>
  </ros2_control>
</robot>
