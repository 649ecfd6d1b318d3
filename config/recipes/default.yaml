# Channel covariance in the tangent space, with evidence that accumulates while a gesture is held.
# docs/accuracy.md explains each part.
filters:
  - highpass: {cutoff_hz: 20}
window: {length_ms: 150, step_ms: 50}
gaps: {longest_ms: 40, share: 0.1}
settle_ms: 275
features: [covariance, autocorrelation]
reducers: [tangent_space]
model:
  mahalanobis: {levels: 3, pooling: 0.5, shrinkage: 0.07, refits: 2}
rejection:
  recall: 0.5
  held_out_weight: 0.25
  shared: true
  margin: 0.9
  effort_exponent: 0.26
  confidence: 0.75
smoothing: {memory_ms: 750, allowance: 2.6, hysteresis: 1.4}
