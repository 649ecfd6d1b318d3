# The controllers for wrist.urdf, as config/robots/wrist_exoskeleton.yaml expects them.
/**/controller_manager:
  ros__parameters:
    update_rate: 100
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    wrist_controller:
      type: joint_trajectory_controller/JointTrajectoryController

/**/joint_state_broadcaster:
  ros__parameters:
    use_local_topics: false

/**/wrist_controller:
  ros__parameters:
    joints: [wrist_flexion, wrist_deviation, forearm_rotation]
    command_interfaces: [position]
    state_interfaces: [position, velocity]
