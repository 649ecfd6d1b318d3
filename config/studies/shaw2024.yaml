title: "Shaw et al. 2024: two electrodes, six features and three classifiers"
recipe:
  filters: [highpass, envelope: {cutoff_hz: 5, order: 3}]
  # For recordings that are already cut into repetitions of 6 s, each of which gives one window
  # or two. With rest between the repetitions, write `recipe: shaw2024` instead.
  window: {length_ms: 5900, step_ms: 50}
  features: [mean, maximum, minimum, std, skewness, kurtosis]
grid:
  reducers:
    plain: []
    logarithms: [log_scale]  # Not in the paper.
  model:
    svm: {rbf_svm: {c: 10}}
    lda: lda
    knn: {knn: {neighbours: 3}}
splits: [{by: repetition, folds: 5}]
subsets: 10
