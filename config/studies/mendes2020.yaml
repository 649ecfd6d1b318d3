title: "Mendes Junior et al. 2020: selection against reduction, with eight classifiers"
recipe:
  filters: [bandpass: {low_hz: 10, high_hz: 450}, notch: {frequency_hz: 60}]
  # For recordings of held gestures: a window of a second, each second.
  window: {length_ms: 1000, step_ms: 50}
  training_step_ms: 1000
  features:
    [wl, ssc: {threshold: 1}, mav, dasdv, rms, iemg, zc: {threshold: 1}, sampen, ar, cepstrum, var,
     wamp, mav1, mav2, v_order, myop, log_detector, tm3, tm4, tm5, l_scale,
     mnp, mnf, mdf, fr, pkf, sm1, sm2, sm3, ttp]
grid:
  reducers:
    none: [minmax]
    selection: [minmax, forward_selection: {by: feature, model: lda, runs: 5}]
    pca: [minmax, pca: {components: 21}]
    lda: [minmax, lda]
    autoencoder: [minmax, autoencoder: {components: 18}]
    lmnn: [minmax, lmnn: {components: 40}]
    isomap: [minmax, isomap: {components: 16}]
    charting: [minmax, charting: {components: 16}]
    tsne: [minmax, tsne: {components: 10}]
  model:
    elm: {elm: {neurons: 800, standardise: false}}
    knn: {knn: {neighbours: 1, standardise: false}}
    lda: lda
    qda: qda
    naive_bayes: naive_bayes
    linear_svm: {linear_svm: {c: 7, standardise: false}}
    rbf_svm: {rbf_svm: {c: 10, standardise: false}}
    random_forest: {random_forest: {trees: 30}}
# The paper puts all wearers into one model, and draws its folds at random.
splits: [pooled, pooled_windows]
