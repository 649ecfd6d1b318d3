title: "Amezquita-Garcia et al. 2022: feature selection for three Gaussian classifiers"
recipe: amezquita2022
grid:
  # Selection is scored by the classifier that it serves, so each row names both. The models do
  # not depend on a column's scale, which leaves two of the paper's four treatments.
  recipe:
    naive_bayes, all: {reducers: [outliers, zscore], model: naive_bayes}
    naive_bayes, selected:
      reducers: [outliers, zscore, forward_selection: {model: naive_bayes}]
      model: naive_bayes
    lda, all: {reducers: [outliers, zscore], model: lda}
    lda, selected: {reducers: [outliers, zscore, forward_selection: {model: lda}], model: lda}
    qda, untreated: {reducers: [], model: qda}
    qda, all: {reducers: [outliers, zscore], model: qda}
    qda, selected: {reducers: [outliers, zscore, forward_selection], model: qda}
    qda, selected, scatter: {reducers: [outliers, zscore, forward_selection, scatter], model: qda}
    # Not in the paper: the powers and moments on a logarithmic scale.
    lda, logarithms: {reducers: [log_scale], model: lda}
    qda, logarithms: {reducers: [log_scale], model: qda}
# The paper's own split is `nested`, which fits ten times as often as `windows`.
splits: [{by: repetition, folds: 6}, {by: pooled, folds: 6}, windows]
