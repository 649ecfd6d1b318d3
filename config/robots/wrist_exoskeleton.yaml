# A three-axis wrist exoskeleton on a joint_trajectory_controller. Radians and seconds.
# These limits are examples: set them for the wearer and the machine before use.
controllers:
  wrist:
    output: trajectory
    topic: wrist_controller/joint_trajectory
    joints:
      wrist_flexion: {min: -0.9, max: 0.9, velocity: 0.6, acceleration: 4.0}
      wrist_deviation: {min: -0.25, max: 0.45, velocity: 0.4, acceleration: 4.0}
      forearm_rotation: {min: -1.2, max: 1.2, velocity: 0.8, acceleration: 4.0}

gestures:
  flexion: {move: {wrist_flexion: 0.6}, speed: intensity}
  extension: {move: {wrist_flexion: -0.6}, speed: intensity}
  ulnar: {move: {wrist_deviation: 0.4}, speed: intensity}
  radial: {move: {wrist_deviation: -0.4}, speed: intensity}
  pronation: {move: {forearm_rotation: 0.8}, speed: intensity}
  supination: {move: {forearm_rotation: -0.8}, speed: intensity}
  open: {pose: {wrist_flexion: 0.0, wrist_deviation: 0.0, forearm_rotation: 0.0}}
  # Known, and meant to move nothing.
  fist: {}
