"""Reducers that choose: among the columns, or among the training windows."""

from __future__ import annotations

from abc import abstractmethod

from emg_ros.contracts.model import Reducer, TrainingSet
from emg_ros.support.arrays import Array


class Selector(Reducer):
    """Keeps some columns. A study reports which, and the accuracy as they are added."""

    @abstractmethod
    def ranking(self) -> list[Array]:
        """The kept columns in groups, the most useful first. `transform` keeps this order."""

    @abstractmethod
    def shares(self) -> Array:
        """(columns,) in what share of its runs each column was chosen."""


class Screen(Reducer):
    """Leaves some windows out of training, and changes none. It is a recipe's first reducer."""

    @abstractmethod
    def passes(self, data: TrainingSet) -> Array:
        """(windows,) true for those to learn from."""

    def fit(self, data: TrainingSet) -> None:
        """It keeps nothing for later."""

    def transform(self, features: Array) -> Array:
        return features
