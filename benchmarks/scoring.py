"""Running a decoder and the gate over a recording, and scoring what the robot would be told."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_ros.contracts import Decision
from emg_ros.decoding.decoder import DEFAULT_CAUTION, Decoder, Pipeline
from emg_ros.evaluation.figures import Figures
from emg_ros.evaluation.scoring import Scorer
from emg_ros.recordings.recording import Recording
from emg_ros.safety.gate import Gate
from emg_ros.safety.settings import GateSettings

FIGURES = ("hit", "wrong", "leak", "rest_leak", "onset_ms", "early_leak")


class Replay:
    """Keeps a recording's reduced features, so that each further setting costs little."""

    def __init__(self, decoder: Decoder, recording: Recording) -> None:
        reduce = decoder.pipeline.reduce
        vectors = decoder.extractor().push(recording.samples)
        reduced = iter(reduce(np.array([v.values for v in vectors if len(v.values)])))
        self._vectors = [v._replace(values=next(reduced)) if len(v.values) else v for v in vectors]
        self._decoder = replace(decoder, pipeline=Pipeline((), decoder.pipeline.model))

    def decisions(
        self, caution: float = DEFAULT_CAUTION, learning: bool = True, **rule: float
    ) -> list[Decision]:
        """`rule` holds options of the recipe's rejection rule to change."""
        recipe = self._decoder.recipe
        step = replace(recipe.rejection.rule, options=recipe.rejection.rule.options | rule)
        recipe = replace(recipe, rejection=replace(recipe.rejection, rule=step))
        classifier = replace(self._decoder, recipe=recipe).classifier(caution, learning)
        return through_gate([classifier.decide(v) for v in self._vectors], GateSettings())


def through_gate(decisions: list[Decision], settings: GateSettings) -> list[Decision]:
    """Set each decision's command and reason, as an enabled gate would."""
    gate = Gate(settings)
    gate.enable()
    for decision in decisions:
        output = gate.decide(decision, now=0.0, stamp=decision.time, age=0.0)
        decision.command, decision.reason = output.gesture, output.reason
    return decisions


def score(decoder: Decoder, test: Recording, decisions: Sequence[Decision]) -> dict[str, float]:
    """The figures that docs/accuracy.md defines, in percent and milliseconds."""
    scorer = Scorer(decoder.gestures, decoder.rest)
    scorer.add(test, decisions)
    figures = Figures(scorer.finish(), decoder.gestures, decoder.rest)
    found = figures.headline() | {"early_leak": figures.early_leak()}
    return {name: np.nan if (value := found[name]) is None else value for name in FIGURES}


def mean_figures(rows: Sequence[dict[str, float]]) -> dict[str, float]:
    return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}


def in_words(figures: dict[str, float], digits: int = 1) -> str:
    return "  ".join(f"{name} {value:.{digits}f}" for name, value in figures.items())
