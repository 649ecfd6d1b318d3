# Log amplitudes, with a Gaussian for each gesture.
filters:
  - highpass: {cutoff_hz: 20}
window: {length_ms: 200, step_ms: 50}
features: [log_rms]
model:
  qda: {shrinkage: 0.2}
rejection: {recall: 0.99}
