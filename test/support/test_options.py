from dataclasses import dataclass
from typing import Literal

import pytest

from emg_ros import EmgError
from emg_ros.support.options import build


@dataclass
class Settings:
    count: int
    limit: float | None = None
    kind: Literal["a", "b"] = "a"
    band: tuple[float, float] = (1, 2)
    on: bool = False


def test_text_from_flags_and_yaml_becomes_the_annotated_type():
    given = {"Count": "3", "limit": "1e-3", "kind": "B", "band": [2, "4"], "on": "True"}
    assert build(Settings, given, "x") == Settings(3, 0.001, "b", (2.0, 4.0), True)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "x: the key 'count' is missing"),
        ({"count": 1, "limt": 2}, "unknown key 'limt' .did you mean 'limit'"),
        ({"count": 1.5}, "count must be a whole number, not 1.5"),
        ({"count": True}, "count must be a whole number"),
        ({"count": 1, "limit": float("inf")}, "limit must be a finite number"),
        ({"count": 1, "band": [1]}, "band must have 2 values, not 1"),
        ([1], "x must hold keys and values"),
    ],
)
def test_a_mistake_names_the_key_and_the_value(given, message):
    with pytest.raises(EmgError, match=message):
        build(Settings, given, "x")
