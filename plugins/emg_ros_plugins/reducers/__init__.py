"""The built-in reducers."""

from emg_ros.plugin import hookimpl


@hookimpl
def emg_ros_reducers() -> dict[str, str]:
    return {
        "tangent_space": f"{__name__}.tangent_space:TangentSpace",
        "outliers": f"{__name__}.outliers:Outliers",
        "zscore": f"{__name__}.scaling:ZScore",
        "minmax": f"{__name__}.scaling:MinMax",
        "log_scale": f"{__name__}.scaling:LogScale",
        "forward_selection": f"{__name__}.selection:ForwardSelection",
        "pca": f"{__name__}.linear:Pca",
        "lda": f"{__name__}.linear:Fisher",
        "scatter": f"{__name__}.linear:Scatter",
        "lmnn": f"{__name__}.lmnn:Lmnn",
        "autoencoder": f"{__name__}.autoencoder:Autoencoder",
        "isomap": f"{__name__}.manifolds:Isomap",
        "charting": f"{__name__}.manifolds:Charting",
        "tsne": f"{__name__}.manifolds:Tsne",
    }
