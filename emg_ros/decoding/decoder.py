"""A trained decoder: everything that a model file holds."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from emg_ros.contracts import Assessment, Model, Reducer
from emg_ros.decoding.classifier import Classifier
from emg_ros.decoding.extractor import Extractor, SignalSpec, layout_id
from emg_ros.decoding.recipe import Recipe
from emg_ros.decoding.stream import Stream
from emg_ros.safety.settings import GateSettings
from emg_ros.support.arrays import Array

DEFAULT_CAUTION = 0.5


@dataclass(frozen=True)
class Pipeline:
    """The fitted reducers and model."""

    reducers: tuple[Reducer, ...]
    model: Model

    def reduce(self, features: Array) -> Array:
        for reducer in self.reducers:
            features = reducer.transform(features)
        return features

    def assess(self, features: Array) -> Assessment:
        return self.model.assess(self.reduce(features))


@dataclass(frozen=True, repr=False)
class Decoder:
    """It never changes; each stream made from it keeps its own state."""

    recipe: Recipe
    signal: SignalSpec
    gestures: tuple[str, ...]
    rest: str | None
    pipeline: Pipeline
    thresholds: Array
    """(gestures,) the distance up to which each accepts a window."""
    efforts: Array
    """(gestures, 2) the amplitudes that count as intensity 0 and 1."""
    patterns: Array
    """(gestures, channels) the mean log amplitude of each, in the device's channel order."""
    ignored: int = 0
    """How many kinds of movement to ignore the model knows, as classes after the gestures."""

    @cached_property
    def layout(self) -> str:
        return layout_id(self.recipe, self.signal)

    def stream(
        self,
        caution: float = DEFAULT_CAUTION,
        gate: GateSettings | None = None,
        learning: bool = True,
    ) -> Stream:
        """Start decoding samples, through an enabled gate."""
        return Stream(self.extractor(), self.classifier(caution, learning), gate or GateSettings())

    def extractor(self) -> Extractor:
        return Extractor(self.recipe, self.signal, self.patterns)

    def classifier(self, caution: float = DEFAULT_CAUTION, learning: bool = True) -> Classifier:
        return Classifier(self, caution, learning)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the `.emg` file, atomically."""
        from emg_ros.decoding.model_file import save_decoder  # It imports this module.

        save_decoder(self, path)

    def __repr__(self) -> str:
        signal = f"{self.signal.channels} channels at {self.signal.rate:g} Hz"
        return f"<{self.recipe.model.name} model of {signal}: {', '.join(self.gestures)}>"

    def describe(self) -> dict[str, Any]:
        """What `emg-ros inspect` shows."""
        return {
            "rate": self.signal.rate,
            "channels": self.signal.channels,
            "channel_names": list(self.signal.names),
            "unit": self.signal.unit,
            "gestures": list(self.gestures),
            "rest": self.rest,
            "ignored_movements": self.ignored,
            "mains_hz": list(self.signal.profile.mains),
            "thresholds": dict(zip(self.gestures, self.thresholds.tolist(), strict=True)),
            "channel_order": [c + 1 for c in self.signal.order or range(self.signal.channels)],
            "layout": self.layout,
            "recipe": self.recipe.as_data(),
        }
