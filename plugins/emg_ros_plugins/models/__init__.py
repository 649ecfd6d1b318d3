"""The built-in models."""

from emg_ros import hookimpl


@hookimpl
def emg_ros_models() -> dict[str, str]:
    return {
        "lda": f"{__name__}.discriminant:Lda",
        "qda": f"{__name__}.discriminant:Qda",
        "mahalanobis": f"{__name__}.mahalanobis:Mahalanobis",
    }
