"""The built-in models."""

from emg_ros.plugin import hookimpl


@hookimpl
def emg_ros_models() -> dict[str, str]:
    return {
        "lda": f"{__name__}.discriminant:Lda",
        "qda": f"{__name__}.discriminant:Qda",
        "mahalanobis": f"{__name__}.mahalanobis:Mahalanobis",
        "naive_bayes": f"{__name__}.naive_bayes:NaiveBayes",
        "knn": f"{__name__}.neighbours:Knn",
        "linear_svm": f"{__name__}.svm:LinearSvm",
        "rbf_svm": f"{__name__}.svm:RbfSvm",
        "random_forest": f"{__name__}.forest:RandomForest",
        "elm": f"{__name__}.elm:Elm",
    }
