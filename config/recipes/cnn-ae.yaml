# CNN-AE on an image of amplitudes, spectra and correlations, trained against made-up movements.
# docs/papers-open-set.md explains each part.
filters:
  - highpass: {cutoff_hz: 20}
window: {length_ms: 250, step_ms: 50}
gaps: {longest_ms: 40, share: 0.1}
settle_ms: 275
features:
  - log_rms
  - cepstrum: {order: 4}
  - coupling: {reach: 5}
model:
  cnn_ae:
    recall: 0.9
    least_threshold: 0.08
    cnn:
      filters: [32, 32, 32]
      epochs: 60
      patience: 20
      batch: 128
      learning_rate: 0.002
      centre_loss: 0.01
      jitter: 0.1
      decoys: 3
    autoencoder: {epochs: 30, patience: 10, batch: 64, learning_rate: 0.002}
rejection: {confidence: 0.9}
smoothing: {memory_ms: 300, allowance: 1.3, hysteresis: 1.2}
