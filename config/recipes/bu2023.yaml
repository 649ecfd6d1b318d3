# Bu et al., 2023: CNN-AE with the paper's settings. docs/papers-open-set.md lists the departures.
window: {length_ms: 250, step_ms: 100}
# The image: a row each of RMS, MAV and WL, and 50 samples of each channel at any rate.
# The first convolution never reaches the last of the 53 rows, so that had better be a sample.
features:
  - rms
  - mav
  - wl
  - waveform: {form: raw, points: 50}
model:
  cnn_ae:
    recall: 0.9
    error: pearson
    rest_deviations: 3
    cnn: {epochs: 200, batch: 32, learning_rate: 0.0001, dropout: 0.2, centre_loss: 0.00025}
    autoencoder: {epochs: 1000, batch: 32, learning_rate: 0.0001}
rejection: {confidence: 0}
