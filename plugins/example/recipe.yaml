filters: [highpass]
features: [log_range]
model:
  nearest_centroid: {sharpness: 6}
rejection: runner_up
