# Hudgins' time-domain features with linear discriminant analysis.
filters:
  - highpass: {cutoff_hz: 20}
mains: true
neighbours: true
window: {length_ms: 200, step_ms: 50}
gaps: {longest_ms: 40, share: 0.1}
features: [mav, zc, ssc, wl]
model: lda
rejection: {recall: 0.97}
