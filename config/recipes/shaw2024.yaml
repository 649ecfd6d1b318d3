# Shaw et al., Sensors 24, 2024: six features of the envelope in the two seconds around each
# peak, and an SVM. It decides once a burst.
filters:
  - highpass: {cutoff_hz: 20}
  - envelope: {cutoff_hz: 5, order: 3}
window: {length_ms: 2000, step_ms: 50}
bursts: {align: peak}
training_step_ms: 250
features: [mean, maximum, minimum, std, skewness, kurtosis]
model:
  rbf_svm: {c: 10}
