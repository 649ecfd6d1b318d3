"""Running a decoder and the gate over a recording, and scoring what the robot would be told."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_ros.contracts import Decision
from emg_ros.decoding.decoder import DEFAULT_CAUTION, Decoder, Pipeline
from emg_ros.recordings.recording import Recording
from emg_ros.safety.gate import Gate
from emg_ros.safety.settings import GateSettings
from emg_ros.support.arrays import Array

# The wearer is still reacting in the first second of a labelled stretch.
REACTION_SECONDS = 1.0


class Replay:
    """Keeps a recording's reduced features, so that each further setting costs little."""

    def __init__(self, decoder: Decoder, recording: Recording) -> None:
        reduce = decoder.pipeline.reduce
        self._vectors = [
            vector if vector.problem else vector._replace(values=reduce(vector.values[None])[0])
            for vector in decoder.extractor().push(recording.samples)
        ]
        self._decoder = replace(decoder, pipeline=Pipeline((), decoder.pipeline.model))

    def decisions(self, caution: float = DEFAULT_CAUTION) -> list[Decision]:
        classifier = self._decoder.classifier(caution)
        return through_gate([classifier.decide(v) for v in self._vectors], GateSettings())


def through_gate(decisions: list[Decision], settings: GateSettings) -> list[Decision]:
    """Set each decision's command and reason, as an enabled gate would."""
    gate = Gate(settings)
    gate.enable()
    for decision in decisions:
        output = gate.decide(decision, now=0.0, stamp=decision.time, age=0.0)
        decision.command, decision.reason = output.gesture, output.reason
    return decisions


def standing_commands(decisions: Sequence[Decision], length: int) -> Array:
    """The command in force at each sample."""
    edges = [0, *(decision.sample for decision in decisions), length]
    return np.repeat(["", *(decision.command for decision in decisions)], np.diff(edges))


def score(decoder: Decoder, test: Recording, decisions: Sequence[Decision]) -> dict[str, float]:
    """The figures that docs/accuracy.md defines, in percent and milliseconds."""
    labels = np.asarray(test.labels)
    commands = standing_commands(decisions, len(labels))
    moving, right = commands != "", commands == labels
    resting, untrained = labels == decoder.rest, ~np.isin(labels, decoder.gestures)
    target = ~resting & ~untrained
    settled, onsets = np.ones(len(labels), dtype=bool), []
    for stretch in np.split(np.arange(len(labels)), np.flatnonzero(labels[1:] != labels[:-1]) + 1):
        settled[stretch[: round(REACTION_SECONDS * test.rate)]] = False
        if target[stretch[0]]:
            onsets.append(np.append(right[stretch], True).argmax())

    def percent(event: Array, during: Array) -> float:
        return 100 * float(event[during].mean()) if during.any() else np.nan

    return {
        "hit": percent(right, target & settled),
        "wrong": percent(moving & ~right, target & settled),
        "leak": percent(moving, untrained & settled),
        "rest_leak": percent(moving, resting & settled),
        "onset_ms": 1000 * float(np.median(onsets)) / test.rate,
        "early_leak": percent(moving, untrained & ~settled),
    }


def mean_figures(rows: Sequence[dict[str, float]]) -> dict[str, float]:
    return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}


def in_words(figures: dict[str, float], digits: int = 1) -> str:
    return "  ".join(f"{name} {value:.{digits}f}" for name, value in figures.items())
