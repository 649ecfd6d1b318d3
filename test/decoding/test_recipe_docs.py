"""The manual's tables must keep up with the built-in parts."""

import inspect
import re
from pathlib import Path

import pytest

from emg_ros.decoding.recipe import load_recipe
from emg_ros.registry import registry

MANUAL = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text("utf-8")


@pytest.mark.parametrize("kind", ["filter", "feature", "reducer", "model", "rejection"])
def test_each_part_is_listed_with_its_defaults(kind):
    section = MANUAL.partition(f"## {kind.capitalize()}s\n")[2].partition("\n## ")[0]
    own = [
        p for p in registry().parts(kind) if str(p.target).startswith(f"emg_ros_plugins.{kind}s.")
    ]
    assert own
    for part in own:
        row = re.search(rf"^\| [^|]*`{part.name}`[^|]*\| ([^|]*)\|", section, re.M)[1]
        for name, option in inspect.signature(part.load()).parameters.items():
            if option.default is not option.empty and "see below" not in row:
                assert f"`{name}: {str(option.default).lower().removesuffix('.0')}`" in row


def test_the_example_is_a_recipe(tmp_path):
    (tmp_path / "example.yaml").write_text(re.search(r"```yaml\n(.*?)```", MANUAL, re.S)[1])
    assert load_recipe(tmp_path / "example.yaml").model.name == "rbf_svm"
