# An arm steered through moveit_servo, which must take twists in speed units and guards the arm's
# own joints, and a gripper on a forward position controller. Metres, radians and seconds.
controllers:
  arm:
    output: twist
    topic: servo_node/delta_twist_cmds
    frame: base_link
    axes:
      linear_y: {velocity: 0.1, acceleration: 0.5}
      linear_z: {velocity: 0.1, acceleration: 0.5}
      angular_x: {velocity: 0.5, acceleration: 2.0}
  gripper:
    output: positions
    topic: gripper_controller/commands
    joints:
      gripper_finger: {min: 0.0, max: 0.04, velocity: 0.03, acceleration: 0.3}

gestures:
  flexion: {move: {linear_y: 0.1}, speed: intensity}
  extension: {move: {linear_y: -0.1}, speed: intensity}
  radial: {move: {linear_z: 0.1}, speed: intensity}
  ulnar: {move: {linear_z: -0.1}, speed: intensity}
  supination: {move: {angular_x: 0.5}, speed: intensity}
  pronation: {move: {angular_x: -0.5}, speed: intensity}
  fist: {pose: {gripper_finger: 0.0}}
  close: {pose: {gripper_finger: 0.0}}
  open: {pose: {gripper_finger: 0.04}}
