"""Which windows train and which test."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros.support.options import build

if TYPE_CHECKING:
    from emg_ros.evaluation.study.dataset import Dataset

MEANINGS = {
    "repetition": "a model for each wearer, tested on whole repetitions that it has not seen",
    "recording": "tested on a recording that the model has not seen",
    "wearer": "tested on a wearer whom the model has not seen",
    "pooled": "one model for all wearers, tested on whole repetitions that it has not seen",
    "windows": "a model for each wearer, tested on windows drawn at random",
    "pooled_windows": "one model for all wearers, tested on windows drawn at random",
    "nested": "as windows, with each training part split again into training and validation",
}
_OPTIMISTIC = ("windows", "pooled_windows", "nested")


class Fold(NamedTuple):
    """Row numbers."""

    train: Array
    test: Array
    validation: Array = np.empty(0, dtype=int)


@dataclass(frozen=True)
class Split:
    """Written `repetition` or `{by: repetition, folds: 5}`."""

    by: Literal[
        "repetition", "recording", "wearer", "pooled", "windows", "pooled_windows", "nested"
    ] = "repetition"
    folds: int | None = None
    """At most this many. The default is 5 for repetitions, 10 for windows, and else one each."""

    def __post_init__(self) -> None:
        if self.folds is not None and not 2 <= self.folds <= 100:
            raise EmgError(f"folds must be from 2 to 100, not {self.folds}")

    @classmethod
    def parse(cls, value: object, where: str) -> Split:
        return build(cls, {"by": value} if isinstance(value, str) else value, where)

    @property
    def optimistic(self) -> bool:
        """Neighbouring windows of one repetition fall on both sides."""
        return self.by in _OPTIMISTIC

    def cut(self, dataset: Dataset, seed: int) -> list[Fold]:
        everything, wearers = np.arange(len(dataset.wearers)), np.unique(dataset.wearers)
        # Where each wearer has one recording, the other recordings are the other wearers'.
        one_each = len(wearers) == len(np.unique(dataset.recordings))
        together = self.by in ("wearer", "pooled", "pooled_windows")
        if together or (self.by == "recording" and one_each):
            return list(self._cut(dataset, everything, seed))
        groups = (everything[dataset.wearers == wearer] for wearer in wearers)
        return [fold for rows in groups for fold in self._cut(dataset, rows, seed)]

    def _cut(self, dataset: Dataset, rows: Array, seed: int) -> Iterator[Fold]:
        labels, random = dataset.data.labels, np.random.default_rng(seed)
        if self.optimistic:
            parts = _stratified(labels[rows], self.folds or 10, random)
        else:
            parts = self._units(dataset, rows)
        for part in np.unique(parts):
            train, test = rows[parts != part], rows[parts == part]
            if self.by != "nested":
                yield Fold(train, test)
                continue
            inner = _stratified(labels[train], self.folds or 10, random)
            yield from (Fold(train[inner != k], test, train[inner == k]) for k in np.unique(inner))

    def _units(self, dataset: Dataset, rows: Array) -> Array:
        data, wearer = dataset.data, dataset.wearer_names[dataset.wearers[rows[0]]]
        if self.by in ("recording", "wearer"):
            owners = dataset.recordings if self.by == "recording" else dataset.wearers
            units = np.unique(owners[rows], return_inverse=True)[1]
            if not units.any():
                raise EmgError(
                    f"a split by {self.by} needs two {self.by}s, but has only {wearer}'s"
                )
            return units % (self.folds or len(rows))
        for k in np.unique(data.labels[rows]):
            if not data.repetitions[rows][data.labels[rows] == k].any():
                raise EmgError(
                    f"{wearer} has only one repetition of '{data.gestures[k]}', so none can be "
                    f"held out; --label-names '{data.gestures[k]}=' leaves it out"
                )
        return data.repetitions[rows] % (self.folds or 5)


def _stratified(labels: Array, folds: int, random: np.random.Generator) -> Array:
    """Deal the windows of each gesture round the folds, in a random order."""
    parts = np.empty(len(labels), dtype=int)
    parts[np.lexsort((random.random(len(labels)), labels))] = np.arange(len(labels)) % folds
    return parts
