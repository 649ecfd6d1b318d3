"""A study file: the recipes to compare, and how to split the recordings."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from emg_ros.decoding.recipe import Recipe
from emg_ros.evaluation.study.splits import Split
from emg_ros.support.errors import EmgError
from emg_ros.support.options import build, unknown_name
from emg_ros.support.resources import find_config, shipped_names
from emg_ros.support.yaml_file import read_yaml

MOST_CELLS = 2000
_AXES = ("recipe", *(entry.name for entry in dataclasses.fields(Recipe)))


class Cell(NamedTuple):
    """One choice on each axis of the grid."""

    choices: dict[str, str]
    recipe: Recipe

    @property
    def name(self) -> str:
        return " + ".join(self.choices.values())


@dataclass(frozen=True)
class Study:
    title: str
    cells: tuple[Cell, ...]
    splits: tuple[Split, ...]
    """The first one chooses the winner."""
    subsets: int
    seed: int


@dataclass(frozen=True)
class _StudyFile:
    grid: dict[str, Any]
    recipe: Any = field(default_factory=dict)
    title: str = ""
    splits: tuple[Split, ...] = (Split(),)
    subsets: int = 0
    seed: int = 0

    def __post_init__(self) -> None:
        if not self.grid or not self.splits:
            raise EmgError(f"{'splits' if self.grid else 'grid'} must not be empty")
        if not 0 <= self.subsets <= 1000:
            raise EmgError(f"subsets must be from 0 to 1000, not {self.subsets}")
        if self.seed < 0:
            raise EmgError(f"seed must not be negative, not {self.seed}")


def load_study(name_or_path: str | Path) -> Study:
    """Read a shipped study by name, or a YAML file. Every cell is checked before any is run."""
    path, where = find_config("studies", name_or_path), f"study {name_or_path}"
    file = build(_StudyFile, read_yaml(path), where)
    try:
        axes = {key.strip().lower(): _choices(key, given) for key, given in file.grid.items()}
        if (size := math.prod(map(len, axes.values()))) > MOST_CELLS:
            raise EmgError(f"the grid has {size} cells, and the limit is {MOST_CELLS}")
        base = _recipe_data(file.recipe, path.parent)
        cells = tuple(
            _cell(base, axes, dict(zip(axes, names, strict=True)), path.parent)
            for names in itertools.product(*axes.values())
        )
    except EmgError as error:
        raise EmgError(f"{where}: {error}") from error
    return Study(file.title or path.stem, cells, file.splits, file.subsets, file.seed)


def _choices(axis: str, given: object) -> dict[str, Any]:
    if axis.strip().lower() not in _AXES:
        raise unknown_name("key of the grid", axis, _AXES)
    if isinstance(given, Mapping) and given:
        return dict(given)
    if not isinstance(given, list) or not given:
        raise EmgError(f"the grid's {axis} must list choices, or give each a name, not {given!r}")
    named = {_spelled(choice): choice for choice in given}
    if len(named) < len(given):
        raise EmgError(f"the grid's {axis} holds a choice twice")
    return named


def _spelled(choice: object) -> str:
    """A choice without a name of its own, in the manner of `knn(neighbours=1)`."""
    if isinstance(choice, list):
        return ", ".join(map(_spelled, choice)) or "none"
    if isinstance(choice, Mapping):
        return ", ".join(
            f"{key}({_spelled(value)})"
            if isinstance(value, Mapping)
            else f"{key}={_spelled(value)}"
            for key, value in choice.items()
        )
    return str(choice)


def _cell(
    base: dict[str, Any], axes: dict[str, dict[str, Any]], names: dict[str, str], folder: Path
) -> Cell:
    chosen = {axis: axes[axis][name] for axis, name in names.items()}
    data = base | _recipe_data(chosen.pop("recipe", {}), folder) | chosen
    for key in ("filters", "features", "reducers"):
        if not isinstance(data.get(key, []), list):
            data[key] = [] if data[key] in (None, "none") else [data[key]]
    return Cell(names, build(Recipe, data, f"the cell {' + '.join(names.values())}"))


def _recipe_data(given: object, folder: Path) -> dict[str, Any]:
    """A recipe's keys, written out or in a file, which is looked for beside the study first."""
    if isinstance(given, str):
        beside = given not in shipped_names("recipes") and (folder / given).is_file()
        given = read_yaml(find_config("recipes", folder / given if beside else given))
    if not isinstance(given, Mapping):
        raise EmgError(f"a recipe must be a name, a file, or keys and values, not {given!r}")
    return {key.strip().lower(): value for key, value in given.items()}
