filters: [highpass]
features: [log_range]
model:
  nearest_centroid: {sharpness: 6}
