"""Running every cell of a study on every fold, and keeping each result as it comes."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from emg_ros.decoding.recipe import Recipe, plain_data
from emg_ros.evaluation.study.dataset import Dataset, Wearer, assemble, extract_wearer, shuffled
from emg_ros.evaluation.study.grid import Cell, Study
from emg_ros.evaluation.study.store import Store, digest
from emg_ros.evaluation.study.trial import run_fold
from emg_ros.evaluation.study.workers import run_all
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgWarning, one_line

# The keys of a recipe that come into play only once the features exist.
_AFTER_FEATURES = ("reducers", "model", "rejection", "smoothing")


@dataclass
class CellRun:
    """One cell under one split."""

    cell: Cell
    dataset: Dataset | None
    folds: list[dict[str, Any]] = field(default_factory=list)
    """What `run_fold` gave. A cell whose features failed has one entry, with the error."""


class Runner:
    def __init__(
        self, study: Study, wearers: Sequence[Wearer], store: Store, shuffle_labels: bool = False
    ) -> None:
        self.study, self.wearers, self.shuffle_labels = study, wearers, shuffle_labels
        self.notes: list[str] = []
        self.reused = 0
        """Results that an earlier run had left."""
        self._store = store

    def run(self) -> list[list[CellRun]]:
        """For each split, a run for each cell."""
        study = self.study
        runs = [[CellRun(cell, None) for cell in study.cells] for _ in study.splits]
        fronts: dict[str, list[int]] = {}
        for number, cell in enumerate(study.cells):
            fronts.setdefault(_front_of(cell.recipe), []).append(number)
        datasets = self._datasets({key: study.cells[n[0]].recipe for key, n in fronts.items()})
        tasks: list[tuple[Any, ...]] = []
        waiting: list[list[tuple[str, dict[str, Any]]]] = []
        for front, numbers in fronts.items():
            dataset = datasets[front]
            for split, row in zip(study.splits, runs, strict=True):
                own = [row[number] for number in numbers]
                if isinstance(dataset, str):
                    for run in own:
                        run.folds.append({"error": dataset})
                    continue
                data = dataset.data
                about = digest(front, data.features, data.labels, data.repetitions, dataset.wearers)
                for fold in split.cut(dataset, study.seed):
                    place = digest(about, *fold, study.subsets, study.seed)
                    for left in self._unfinished(own, dataset, place):
                        recipes = [recipe for recipe, _, _ in left]
                        parts = recipes[0].reducers, [recipe.model for recipe in recipes]
                        tasks.append((dataset, fold, *parts, study.subsets, study.seed))
                        waiting.append([(key, slot) for _, key, slot in left])
        for number, results in run_all(run_fold, tasks, "folds"):
            for (key, slot), result in zip(waiting[number], results, strict=True):
                slot.update(result)
                if "error" not in result:  # A failure may be the machine's, so it is tried again.
                    self._store.save_result(key, result)
        return runs

    def _unfinished(
        self, runs: Sequence[CellRun], dataset: Dataset, place: str
    ) -> list[list[tuple[Recipe, str, dict[str, Any]]]]:
        """Give each run a slot for a fold, and group the empty ones by their reducers."""
        groups: dict[str, list[tuple[Recipe, str, dict[str, Any]]]] = {}
        for run in runs:
            recipe, run.dataset = run.cell.recipe, dataset
            reducers = digest(plain_data(recipe.reducers))
            key = digest(place, reducers, plain_data(recipe.model))
            run.folds.append(slot := self._store.result(key) or {})
            if slot:
                self.reused += 1
            else:
                groups.setdefault(reducers, []).append((recipe, key, slot))
        return list(groups.values())

    def _datasets(self, fronts: dict[str, Recipe]) -> dict[str, Dataset | str]:
        """Each front end's features for all wearers, or why there are none."""
        contents = [_content_of(wearer) for wearer in self.wearers]
        keys = {front: [digest(front, content) for content in contents] for front in fronts}
        found: dict[str, Any] = {k: self._store.arrays(k) for own in keys.values() for k in own}
        missing = {
            key: (wearer, recipe)
            for front, recipe in fronts.items()
            for key, wearer in zip(keys[front], self.wearers, strict=True)
            if found[key] is None
        }
        for number, arrays in run_all(_extract, list(missing.values()), "features"):
            found[key := list(missing)[number]] = arrays
            if not isinstance(arrays, str):
                self._store.save_arrays(key, arrays)
        return {front: self._dataset([found[key] for key in keys[front]]) for front in fronts}

    def _dataset(self, parts: Sequence[Any]) -> Dataset | str:
        if errors := [part for part in parts if isinstance(part, str)]:
            return errors[0]
        for note in (str(note) for part in parts for note in part["notes"]):
            if note not in self.notes:
                self.notes.append(note)
                warnings.warn(note, EmgWarning, stacklevel=1)
        dataset = assemble(parts, [wearer.name for wearer in self.wearers])
        return shuffled(dataset, self.study.seed) if self.shuffle_labels else dataset


def _extract(wearer: Wearer, recipe: Recipe) -> dict[str, Array] | str:
    try:
        return extract_wearer(wearer, recipe)
    except Exception as error:
        return f"{wearer.name}: {one_line(error)}"


def _front_of(recipe: Recipe) -> str:
    return digest({k: v for k, v in recipe.as_data().items() if k not in _AFTER_FEATURES})


def _content_of(wearer: Wearer) -> list[str]:
    return [digest(r.samples, r.rate, r.labels, r.repetitions) for r in wearer.recordings]
