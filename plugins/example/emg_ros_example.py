"""A third-party plugin with one feature and one model. `recipe.yaml` uses both."""

import numpy as np

from emg_ros.plugin import Array, Assessment, Model, TrainingSet, Windows, hookimpl


def log_range(windows: Windows) -> Array:
    """The logarithm of each channel's peak-to-peak range."""
    return np.log1p(np.ptp(windows.samples, axis=-1) / windows.noise_floor)


class NearestCentroid(Model):
    """The gesture whose mean is nearest."""

    def __init__(self, sharpness: float = 4.0) -> None:
        self.sharpness = sharpness

    def fit(self, data: TrainingSet) -> None:
        # The trailing underscore puts the array into the model file.
        self.centroids_ = np.array(
            [data.features[data.labels == k].mean(axis=0) for k in range(len(data.gestures))]
        )

    def assess(self, features: Array) -> Assessment:
        distance = np.linalg.norm(features[:, None] - self.centroids_, axis=-1)
        weights = np.exp(-self.sharpness * (distance - distance.min(axis=1, keepdims=True)))
        return Assessment(weights / weights.sum(axis=1, keepdims=True), distance)


@hookimpl
def emg_ros_features() -> dict[str, object]:
    return {"log_range": log_range}


@hookimpl
def emg_ros_models() -> dict[str, object]:
    return {"nearest_centroid": NearestCentroid}
