title: Which pipeline suits these electrodes?
recipe:
  filters: [highpass]
  window: {length_ms: 200, step_ms: 50}
  settle_ms: 250
  training_step_ms: 100
  reducers: [log_scale]
grid:
  features:
    amplitude: [rms]
    hudgins: [mav, zc, ssc, wl]
    hudgins and ar: [mav, zc, ssc, wl, ar]
    ls4: [l_scale, dasdv, wamp, mean_square]
  model: [lda, qda, knn, rbf_svm, random_forest]
