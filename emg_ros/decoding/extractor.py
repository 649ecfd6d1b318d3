"""From samples to feature vectors: the half of the decoder that the feature node runs."""

from __future__ import annotations

import functools
import hashlib
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emg_ros.contracts import Column, Windows
from emg_ros.decoding.recipe import Recipe, plain_data
from emg_ros.recordings.channel_names import in_order
from emg_ros.recordings.recording import UNKNOWN_UNIT, Recording
from emg_ros.signal.bursts import BurstDetector
from emg_ros.signal.profile import SignalProfile
from emg_ros.signal.quality import describe_faults
from emg_ros.signal.windows import Window, Windower
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError
from emg_ros.support.options import OPTIONAL

# Devices of one kind differ by a percent or so in their true rate.
RATE_TOLERANCE = 0.02
# Few enough samples that a batch's intermediates stay in the processor's cache.
BATCH_SAMPLES = 32_000


@dataclass(frozen=True)
class SignalSpec:
    """The signal that a model was trained on, and so expects."""

    rate: float
    channels: int
    unit: str
    profile: SignalProfile
    order: tuple[int, ...] = ()
    """The channel that feeds each input of the model, once `adapt` has found the band turned."""
    names: tuple[str, ...] = field(default=(), metadata=OPTIONAL)
    """The channels' names. Without them, channels go by position."""

    def matched(self, block: Recording) -> Recording:
        """The block with its channels in the order of `names`, or an error if it does not suit."""
        block = in_order(block, self.names)
        if mismatch := self.mismatch(block.rate, block.channels, block.unit):
            raise EmgError(f"{block.name or 'the recording'}: {mismatch}")
        return block

    def mismatch(self, rate: float, channels: int, unit: str) -> str:
        """Why a signal does not suit the model; empty if it does."""
        if channels != self.channels:
            return f"the model expects {self.channels} channels, but the signal has {channels}"
        if not math.isclose(rate, self.rate, rel_tol=RATE_TOLERANCE):
            return f"the model expects a rate of {self.rate:g} Hz, but the signal has {rate:g} Hz"
        if unit != self.unit and not {unit, self.unit} & {UNKNOWN_UNIT, ""}:
            return f"the model expects the unit {self.unit}, but the signal is in {unit}"
        return ""


class FeatureVector(NamedTuple):
    """One window's features, as the `Features` message carries them."""

    sample: int
    values: Array
    """(columns,), or empty when there is nothing to classify."""
    amplitude: Array
    quality: bytes
    problem: str = ""
    """What is wrong with the signal, in words; empty when it is good."""


class Extractor:
    """Runs a recipe's filters, signal checks, windows and features on one stream."""

    def __init__(self, recipe: Recipe, signal: SignalSpec, patterns: Array | None = None) -> None:
        """`patterns` are a trained decoder's, for checking channels against their neighbours."""
        self.signal = signal
        self.length, self.step = recipe.window.in_samples(signal.rate)
        filters = [step.make("filter", signal.rate) for step in recipe.filters]
        cutting = signal.rate, self.length, self.step, filters, signal.profile
        self.windower = Windower(*cutting, recipe.gaps, recipe.mains, patterns)
        self.bursts: BurstDetector | None = None
        if recipe.bursts:
            timing = signal.rate, self.length, self.step
            self.bursts = BurstDetector(recipe.bursts, signal.profile, *timing)
            self._hold = recipe.bursts.hold_ms * signal.rate / 1000
        self._standing: FeatureVector | None = None
        self._noise_floor = signal.profile.noise_floor
        self._names = [step.name for step in recipe.features]
        parts = [step.resolve("feature") for step in recipe.features]
        self._features = [
            functools.partial(part, **options) if options else part for part, options in parts
        ]

    def push(self, samples: Array) -> list[FeatureVector]:
        """Take (time, channels) samples, in which NaN is a missing value."""
        samples = np.asarray(samples)
        if samples.ndim != 2 or samples.shape[1] != self.signal.channels:
            raise EmgError(
                f"the model expects samples shaped (time, {self.signal.channels} channels), "
                f"but they are shaped {samples.shape}"
            )
        return self._vectors(self.windower.push(samples))

    def skip(self, lost: int) -> list[FeatureVector]:
        """Note that samples were lost."""
        return self._vectors(self.windower.skip(lost))

    def features(self, windows: Array) -> Array:
        """Map filtered (windows, channels, time) to (windows, columns)."""
        if self.signal.order:
            windows = windows.take(self.signal.order, axis=1)
        batch = Windows(windows, self.signal.rate, self._noise_floor)
        values = [feature(batch).reshape(len(windows), -1) for feature in self._features]
        return np.concatenate(values, axis=1, dtype=np.float64)

    def sliding_features(self, samples: Array) -> Array:
        """Map every window of (time, channels) samples, as they are, to (windows, columns)."""
        windows = sliding_window_view(samples, self.length, axis=0)[:: self.step]
        size = max(1, BATCH_SAMPLES // (self.length * self.signal.channels))
        return np.vstack(
            [self.features(windows[i : i + size]) for i in range(0, len(windows), size)]
        )

    def columns(self) -> tuple[Column, ...]:
        """The feature and the channel behind each column."""
        channels = self.signal.channels
        probe = np.random.default_rng(0).normal(size=(1, channels, self.length))
        batch = Windows(probe, self.signal.rate)
        columns = []
        for name, feature in zip(self._names, self._features, strict=True):
            values = np.atleast_3d(feature(batch))[0]
            owners = range(channels) if len(values) == channels else [None] * len(values)
            columns += [Column(name, owner) for owner in owners for _ in values[0]]
        return tuple(columns)

    def _vectors(self, windows: Iterable[Window]) -> list[FeatureVector]:
        if self.bursts:
            return [self._burst_vector(self.bursts, window) for window in windows]
        return [
            FeatureVector(sample, np.empty(0), amplitude, quality, describe_faults(quality))
            if samples is None
            else FeatureVector(sample, self.features(samples[None])[0], amplitude, quality)
            for sample, samples, quality, amplitude in windows
        ]

    def _burst_vector(self, bursts: BurstDetector, window: Window) -> FeatureVector:
        """A burst's features for as long as its decision stands, and otherwise none."""
        sample, samples, quality, amplitude = window
        if bursts.is_due(window) and samples is not None:
            values = self.features(samples[None])[0]
            self._standing = FeatureVector(sample, values, bursts.peak.amplitude, quality)
        if self._standing and samples is not None and sample < self._standing.sample + self._hold:
            return self._standing._replace(sample=sample)
        self._standing = None
        return FeatureVector(sample, np.empty(0), amplitude, quality, describe_faults(quality))


def layout_id(recipe: Recipe, signal: SignalSpec) -> str:
    """A digest of all that shapes the feature vector, by which two nodes know that they agree."""
    # A model without these keeps the digest that stored bags know it by.
    extras = filter(None, (recipe.gaps, recipe.mains))
    shaping = (recipe.filters, recipe.window, recipe.features, recipe.bursts, signal, *extras)
    return hashlib.sha256(json.dumps(plain_data(shaping), sort_keys=True).encode()).hexdigest()[:12]
