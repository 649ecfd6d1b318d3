import types

import pytest

from emg_ros import EmgError, hookimpl
from emg_ros.registry import Registry, registry


def module(name, **hooks):
    made = types.ModuleType(name)
    vars(made).update({name: hookimpl(hook) for name, hook in hooks.items()})
    return made


def test_built_in_parts_come_through_entry_points():
    assert not registry().failures
    assert {part.name: part.plugin for part in registry().parts("model")}["lda"] == "builtin-models"


def test_a_plugin_that_fails_is_reported_and_the_others_go_on(tmp_path, monkeypatch):
    (tmp_path / "broken_plugin.py").write_text("raise RuntimeError('no licence')")
    (tmp_path / "broken-1.dist-info").mkdir()
    (tmp_path / "broken-1.dist-info/METADATA").write_text("Name: broken\nVersion: 1\n")
    (tmp_path / "broken-1.dist-info/entry_points.txt").write_text("[emg_ros]\na = broken_plugin\n")
    monkeypatch.syspath_prepend(tmp_path)
    found = Registry()
    found.discover()
    found.register(module("b", emg_ros_models=lambda: 1 / 0), "b")
    found.register(module("c", emg_ros_modles=lambda: None), "c")
    found.register(module("d", emg_ros_models=lambda: {"lda": int, "lazy": "absent:Model"}), "d")
    assert set(found.failures) == {"a", "b", "c", "d"}
    assert found.get("model", "lda").__name__ == "Lda"
    with pytest.raises(EmgError, match="'lazy' of the plugin 'd' failed to load"):
        found.get("model", "lazy")
    with pytest.raises(
        EmgError, match=r"unknown model 'mine'.*'a' failed: RuntimeError: no licence"
    ):
        found.get("model", "mine")
