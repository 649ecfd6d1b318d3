"""What held-out repetitions say about a training session, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from emg_ros.contracts import Status
from emg_ros.decoding.decoder import Decoder, Pipeline
from emg_ros.decoding.extractor import FeatureVector
from emg_ros.recordings.recording import Recording
from emg_ros.support.arrays import Array
from emg_ros.training.channels import bad_channels
from emg_ros.training.examples import Examples

CONFUSED_SHARE = 0.1
WEAK_HIT = 0.7
ADVISED_REPETITIONS = 4


class Fold(NamedTuple):
    test: Array
    """(windows,) true for those that the pipeline was fitted without."""
    pipeline: Pipeline


class GestureResult(NamedTuple):
    """Shares, from 0 to 1, of a gesture's held-out windows."""

    repetitions: int
    hit: float
    """Accepted as this gesture."""
    wrong: float
    """Accepted as another movement."""


class Confusion(NamedTuple):
    gesture: str
    taken_for: str
    share: float
    """Of the gesture's held-out windows, those with the other as best guess, accepted or not."""


@dataclass(frozen=True)
class Advice:
    """`str()` of it is what `emg-ros train` prints."""

    results: dict[str, GestureResult]
    confusions: tuple[Confusion, ...]
    bad_channels: dict[int, str]
    """What is wrong, by channel counted from 0."""
    rest: str | None

    def remarks(self) -> list[str]:
        """One sentence for each thing to mend; none after a good session."""
        remarks = [
            f"channel {channel + 1} {problem}: check its contact, or leave it out with --channels"
            for channel, problem in self.bad_channels.items()
        ]
        for gesture, other, share in self.confusions:
            cure = "make the two more distinct, or drop one"
            if self.rest in (gesture, other):
                cure = "relax fully between gestures, and make them firmly"
            remarks.append(
                f"'{gesture}' is confused with '{other}' {100 * share:.0f} % of the time: {cure}"
            )
        explained = {self.rest, *(confusion.gesture for confusion in self.confusions)}
        remarks += [
            f"'{gesture}' differs between repetitions, or they are too short: "
            "record it again, the same way each time and for 2 s or more"
            for gesture, result in self.results.items()
            if result.hit < WEAK_HIT and gesture not in explained
        ]
        fewest = min(result.repetitions for result in self.results.values())
        if fewest < ADVISED_REPETITIONS:
            remarks.append(
                f"{fewest} repetitions are few: record {ADVISED_REPETITIONS} or more a gesture"
            )
        if self.rest is None:
            remarks.append("there is no rest class: record one, or name it with --rest")
        return remarks

    def __str__(self) -> str:
        width = max(len(name) for name in ("held out", *self.results))
        lines = [f"{'held out':<{width}}  repetitions  hit %  wrong %"]
        lines += [
            f"{name:<{width}}  {repetitions:>11}  {100 * hit:5.1f}  {100 * wrong:7.1f}"
            for name, (repetitions, hit, wrong) in self.results.items()
        ]
        return "\n".join(lines + (self.remarks() or ["nothing to mend"]))


def advise(
    decoder: Decoder, examples: Examples, folds: Sequence[Fold], recordings: Sequence[Recording]
) -> Advice:
    data, names = examples.data, decoder.gestures
    guesses, accepted = _replay(decoder, examples, folds)
    results, confusions = {}, []
    held_out = np.any([fold.test for fold in folds], axis=0)
    for k, name in enumerate(names):
        own = held_out & (data.labels == k)
        right = guesses[own] == k
        results[name] = GestureResult(
            repetitions=len(np.unique(data.repetitions[data.labels == k])),
            hit=float(np.mean(accepted[own] & right)),
            wrong=float(np.mean(accepted[own] & ~right & (guesses[own] != data.rest))),
        )
        shares = (np.bincount(guesses[own], minlength=len(names)) / own.sum()).tolist()
        confusions += [
            Confusion(name, other, share)
            for other, share in zip(names, shares, strict=True)
            if other != name and share >= CONFUSED_SHARE
        ]
    channels = bad_channels(recordings, decoder.signal, decoder.patterns)
    return Advice(results, tuple(confusions), channels, decoder.rest)


def _replay(decoder: Decoder, examples: Examples, folds: Sequence[Fold]) -> tuple[Array, Array]:
    """Each window's best guess, and whether it was accepted, as if its repetition came live."""
    data = examples.data
    guesses, accepted = data.labels.copy(), np.zeros(len(data.labels), dtype=bool)
    for test, pipeline in folds:
        unaware = replace(decoder, pipeline=pipeline)
        for label, repetition in np.unique(np.c_[data.labels, data.repetitions][test], axis=0):
            classifier = unaware.classifier()
            for row in np.flatnonzero((data.labels == label) & (data.repetitions == repetition)):
                vector = FeatureVector(0, data.features[row], examples.amplitudes[row], b"")
                decision = classifier.decide(vector)
                accepted[row] = decision.status is Status.ACCEPTED
                if decision.gesture:
                    guesses[row] = decoder.gestures.index(decision.gesture)
    return guesses, accepted
