# PLS-ECOC on short windows, with limits from held-out repetitions. See docs/papers-open-set.md.
filters:
  - highpass: {cutoff_hz: 20}
window: {length_ms: 200, step_ms: 50}
settle_ms: 275
features: [covariance, autocorrelation]
reducers: [tangent_space]
model:
  pls_ecoc: {limits: held_out, box: either, shortest: true}
rejection: {confidence: 0}
smoothing: {memory_ms: 500, allowance: 1.4, hysteresis: 1.3}
