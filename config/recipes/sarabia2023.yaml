# Sarabia et al., 2023: PLS-ECOC on whole repetitions. docs/papers-open-set.md lists the departures.
# It answers seconds late; pls-ecoc is the form for driving a robot.
filters:
  - highpass: {cutoff_hz: 20}
# The window fits inside a repetition of 3 s, and slides so that the gate hears from it in time.
window: {length_ms: 2800, step_ms: 100}
features:
  # form is raw, rectified or envelope. The paper's is raw, on which public data score at chance.
  - waveform: {form: envelope, points: 14}
model:
  pls_ecoc: {codes: 280, coverage: 0.99, limits: fitted, box: both, box_confidence: 0.95}
rejection: {confidence: 0}
