"""The settings of the `threshold` rule, which a recipe may give without naming the rule."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from emg_ros.contracts import TrainingSet
from emg_ros.support.arrays import Array
from emg_ros.support.options import within

# However hard the wearer pushes, a threshold grows no further.
MOST_EFFORT_GAIN = 1.5
# A gesture counts as held once it has been accepted for the gate's usual dwell.
HELD_AFTER_SECONDS = 0.1
# A longer window is still full of a gesture well after the arm has relaxed.
LINGERING_MS = 1000
# Rest moves nothing, and the gate waits for it after a fault, so its threshold can be wide.
REST_RECALL = 0.95


@dataclass(frozen=True)
class ThresholdSettings:
    """How training sets each gesture's threshold, and how a window is held against it."""

    recall: float = 0.97
    """The quantile of a gesture's own distances that its threshold starts from."""
    held_out_weight: float = 1.0
    """The threshold is held_out^w · fitted^(1 − w), of the quantiles on held-out and on fitted
    repetitions. With few repetitions, the first is too wide and the second too narrow."""
    shared: bool = False
    """One threshold for all movements, so that a sloppy one does not get a wide one."""
    margin: float = 1.0
    """A factor on the thresholds."""
    effort_exponent: float = 0.0
    """The threshold goes with (amplitude / the gesture's usual amplitude) to this power."""
    confidence: float = 0.9
    """A best guess that is less probable than this is ambiguous."""

    def __post_init__(self) -> None:
        check_ranges(
            self,
            recall=(0.01, 1),
            held_out_weight=(0, 1),
            margin=(0.1, 10),
            effort_exponent=(0, 1),
            confidence=(0, 1),
        )


@dataclass(frozen=True)
class Smoothing:
    """How evidence accumulates while the best guess stays the same."""

    memory_ms: float = 0.0
    """Features are averaged over about this long; 0 judges each window alone."""
    allowance: float = 1.0
    """One window is noisier than an average: n windows get allowance^(1/n) times the threshold."""
    hysteresis: float = 1.0
    """A factor on the threshold of a gesture that is being held."""

    def __post_init__(self) -> None:
        check_ranges(self, memory_ms=(0, 5000), allowance=(1, 10), hysteresis=(1, 10))


def check_ranges(settings: object, **ranges: tuple[float, float]) -> None:
    for name, (lowest, highest) in ranges.items():
        within(name, getattr(settings, name), lowest, highest)


def find_thresholds(
    data: TrainingSet, held_out: Array, fitted: Array, rejection: ThresholdSettings
) -> Array:
    """One threshold a gesture, from each window's two distances to its own gesture."""
    weight, thresholds = rejection.held_out_weight, []
    for k in range(len(data.gestures)):
        own = data.labels == k
        rows = data.labels != data.rest if rejection.shared else own
        wide, narrow = (np.quantile(d[rows], rejection.recall) for d in (held_out, fitted))
        threshold = rejection.margin * wide**weight * narrow ** (1 - weight)
        if k == data.rest:
            threshold = max(threshold, np.quantile(held_out[own], REST_RECALL))
        thresholds.append(threshold)
    return np.maximum(thresholds, 1e-12)
