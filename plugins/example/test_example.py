from pathlib import Path

from emg_ros.testing import ModelContract


class TestNearestCentroid(ModelContract):
    model = "nearest_centroid"
    recipe = Path(__file__).with_name("recipe.yaml")
