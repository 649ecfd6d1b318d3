# PLS-ECOC on short windows, with limits from held-out repetitions. See docs/papers-open-set.md.
filters:
  - highpass: {cutoff_hz: 20}
window: {length_ms: 200, step_ms: 50}
gaps: {longest_ms: 40, share: 0.1}
settle_ms: 275
features: [covariance, autocorrelation]
reducers: [tangent_space]
model:
  pls_ecoc:
    limits: held_out
    latent: [4, 12]
    box: either
    box_confidence: 0.95
    shortest: true
# The limits are those of single windows. The average of many must come closer.
rejection: {margin: 0.8, confidence: 0}
smoothing: {memory_ms: 750, allowance: 2.2, hysteresis: 1.5}
