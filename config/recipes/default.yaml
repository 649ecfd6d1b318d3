# Channel covariance in the tangent space, trained to expect other efforts and other days.
# docs/accuracy.md explains each part.
filters:
  - highpass: {cutoff_hz: 20}
mains: true
neighbours: true
window: {length_ms: 150, step_ms: 50}
gaps: {longest_ms: 40, share: 0.1}
settle_ms: 275
copies: {count: 3, efforts: [0.65, 2], contact: 0.2}
features: [covariance, autocorrelation]
reducers:
  - tangent_space: {ridge: 0.01}
model:
  mahalanobis: {levels: 5, pooling: 0.35, shrinkage: 0.06, refits: 2, volume: 0.7}
rejection: runner_up
