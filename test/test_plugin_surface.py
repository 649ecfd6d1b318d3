"""The one module for plugins, the lint rule that keeps them to it, and the shipped contracts."""

import ast
import pkgutil
import re
import runpy
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import emg_ros
from emg_ros import plugin
from emg_ros.acquisition import make_device
from emg_ros.registry import Registry
from emg_ros.testing import DeviceContract, FormatContract, ModelContract
from helpers.wearer import session, write_csv

ROOT = Path(__file__).parents[1]


def test_type_checkers_and_programs_see_the_same_names():
    declared = {
        alias.name: getattr(pkgutil.resolve_name(node.module), alias.name)
        for block in ast.parse(Path(plugin.__file__).read_text()).body
        if isinstance(block, ast.If)
        for node in block.body
        for alias in node.names
    }
    assert sorted(declared) == plugin.__all__
    assert all(getattr(plugin, name) is value for name, value in declared.items())


def test_every_name_is_documented():
    manual = (ROOT / "docs/plugins.md").read_text()
    assert [name for name in plugin.__all__ if f"`{name}`" not in manual] == []


def test_announcing_a_plugin_loads_no_numpy():
    code = "import sys; from emg_ros.plugin import hookimpl; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_lint_bans_every_other_module_of_the_core():
    banned = set(re.findall(r'^"emg_ros\.(\w+)"\.msg', (ROOT / "pyproject.toml").read_text(), re.M))
    modules = {module.name for module in pkgutil.iter_modules([str(ROOT / "emg_ros")])}
    assert modules - banned == {"__main__", "plugin", "testing"}


class TestSimulator(DeviceContract):
    device = "simulator"


class TestReplay(DeviceContract):
    @pytest.fixture
    def closed(self, tmp_path):
        made = make_device("replay", write_csv(session(["fist"]), tmp_path / "a.csv"), 200)
        yield made
        made.close()


class TestCsv(FormatContract):
    format, options = "text", {"rate": 200}

    @pytest.fixture
    def path(self, tmp_path):
        return Path(write_csv(session(["rest", "fist"]), tmp_path / "a.csv"))


class TestExample(ModelContract):
    model, recipe = "nearest_centroid", ROOT / "plugins/example/recipe.yaml"

    @pytest.fixture(scope="class")
    @classmethod
    def decoder(cls):
        parts, example = (
            Registry(),
            runpy.run_path(str(ROOT / "plugins/example/emg_ros_example.py")),
        )
        parts.discover()
        parts.register(
            type("Example", (), {k: example[k] for k in example if "_ros_" in k}), "mine"
        )
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("emg_ros.decoding.recipe.registry", lambda: parts)
            yield emg_ros.train(session(repetitions=4), cls.recipe)


def test_the_contract_catches_a_device_that_reuses_its_buffer():
    buffer = np.zeros((10, 2))

    def read(timeout):
        buffer[:] += 1
        return plugin.Chunk(buffer)

    device = SimpleNamespace(open=lambda: plugin.StreamInfo(200, 2, "V", ""), read=read)
    with pytest.raises(AssertionError):
        DeviceContract().test_it_does_not_write_over_samples_that_it_has_given(device)


def test_the_contract_catches_a_format_whose_blocks_differ():
    block = session(["fist"])
    reader = SimpleNamespace(read=lambda path, options: [block, replace(block, rate=100)])
    with pytest.raises(AssertionError):
        FormatContract().test_its_blocks_agree(reader, Path())
