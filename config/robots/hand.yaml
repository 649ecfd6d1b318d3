# A robot hand with the joints of the hand in RViz, on a forward position controller, which takes
# them in this order. Radians and seconds.
controllers:
  hand:
    output: positions
    topic: hand_controller/commands
    joints:
      pro_sup: {min: -1.57, max: 1.57, velocity: 1.5, acceleration: 10.0}
      deviation: {min: -0.436, max: 0.61, velocity: 1.5, acceleration: 10.0}
      flexion: {min: -1.221, max: 1.221, velocity: 1.5, acceleration: 10.0}
      MCP2_lateral: {min: -0.349, max: 0.349, velocity: 1.5, acceleration: 10.0}
      MCP2_flex: {min: -0.174, max: 1.57, velocity: 1.5, acceleration: 10.0}
      PIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      DIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      MCP2M_lateral: {min: -0.349, max: 0.349, velocity: 1.5, acceleration: 10.0}
      MCP2M_flex: {min: -0.174, max: 1.57, velocity: 1.5, acceleration: 10.0}
      MPIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      MDIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      RCP2M_lateral: {min: -0.349, max: 0.349, velocity: 1.5, acceleration: 10.0}
      RCP2M_flex: {min: -0.174, max: 1.57, velocity: 1.5, acceleration: 10.0}
      RPIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      RDIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      LCP2M_lateral: {min: -0.349, max: 0.349, velocity: 1.5, acceleration: 10.0}
      LCP2M_flex: {min: -0.174, max: 1.57, velocity: 1.5, acceleration: 10.0}
      LPIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      LDIP_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}
      thumb_abd: {min: -0.785, max: 0.261, velocity: 1.5, acceleration: 10.0}
      thumb_flex: {min: -0.785, max: 1.57, velocity: 1.5, acceleration: 10.0}
      TCP2M_lateral: {min: -0.349, max: 0.349, velocity: 1.5, acceleration: 10.0}
      TCP2M_flex: {min: 0.0, max: 1.396, velocity: 1.5, acceleration: 10.0}
      TCP2M2_flex: {min: -0.087, max: 1.57, velocity: 1.5, acceleration: 10.0}

gestures:
  flexion: {move: {flexion: 1.0}, speed: intensity}
  extension: {move: {flexion: -1.0}, speed: intensity}
  ulnar: {move: {deviation: 1.0}, speed: intensity}
  radial: {move: {deviation: -1.0}, speed: intensity}
  pronation: {move: {pro_sup: 1.0}, speed: intensity}
  supination: {move: {pro_sup: -1.0}, speed: intensity}
  open:
    pose: {
      MCP2_lateral: 0.27, MCP2_flex: -0.13, PIP_flex: 0.0, DIP_flex: 0.0,
      MCP2M_lateral: 0.05, MCP2M_flex: -0.13, MPIP_flex: 0.0, MDIP_flex: 0.0,
      RCP2M_lateral: -0.15, RCP2M_flex: -0.13, RPIP_flex: 0.0, RDIP_flex: 0.0,
      LCP2M_lateral: -0.34, LCP2M_flex: -0.13, LPIP_flex: 0.0, LDIP_flex: 0.0,
      thumb_abd: -0.34, thumb_flex: -0.26, TCP2M_lateral: 0.0, TCP2M_flex: 0.0, TCP2M2_flex: 0.0,
    }
  fist: &fist
    pose: {
      MCP2_lateral: -0.06, MCP2_flex: 1.43, PIP_flex: 1.57, DIP_flex: 1.04,
      MCP2M_lateral: 0.0, MCP2M_flex: 1.48, MPIP_flex: 1.57, MDIP_flex: 1.04,
      RCP2M_lateral: 0.05, RCP2M_flex: 1.48, RPIP_flex: 1.57, RDIP_flex: 1.04,
      LCP2M_lateral: 0.13, LCP2M_flex: 1.48, LPIP_flex: 1.57, LDIP_flex: 1.04,
      thumb_abd: 0.0, thumb_flex: 0.78, TCP2M_lateral: -0.34, TCP2M_flex: 0.61, TCP2M2_flex: 0.95,
    }
  pinch:
    pose: {
      MCP2_lateral: 0.0, MCP2_flex: 0.5, PIP_flex: 0.94, DIP_flex: 1.04,
      MCP2M_lateral: 0.0, MCP2M_flex: 0.0, MPIP_flex: 0.0, MDIP_flex: 0.0,
      RCP2M_lateral: 0.0, RCP2M_flex: 0.0, RPIP_flex: 0.0, RDIP_flex: 0.0,
      LCP2M_lateral: 0.0, LCP2M_flex: 0.0, LPIP_flex: 0.0, LDIP_flex: 0.0,
      thumb_abd: 0.0, thumb_flex: 1.09, TCP2M_lateral: -0.34, TCP2M_flex: 0.4, TCP2M2_flex: 0.17,
    }
  close: *fist
