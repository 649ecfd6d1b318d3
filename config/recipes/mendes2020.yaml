# Mendes Junior et al., 2020: thirty features of the second after each onset, LMNN and an RBF SVM.
# It decides once a burst.
filters:
  - bandpass: {low_hz: 10, high_hz: 450}
  - notch: {frequency_hz: 60}
window: {length_ms: 1000, step_ms: 50}
bursts: {align: onset}
training_step_ms: 250
features:
  [wl, ssc: {threshold: 1}, mav, dasdv, rms, iemg, zc: {threshold: 1}, sampen, ar, cepstrum, var,
   wamp, mav1, mav2, v_order, myop, log_detector, tm3, tm4, tm5, l_scale,
   mnp, mnf, mdf, fr, pkf, sm1, sm2, sm3, ttp]
reducers:
  - minmax
  - lmnn: {components: 40}
model:
  rbf_svm: {c: 10, standardise: false}
