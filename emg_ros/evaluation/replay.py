"""Running models and the gate over recordings, block by block."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from emg_ros.decoding.decoder import DEFAULT_CAUTION, Decoder
from emg_ros.decoding.stream import Stream
from emg_ros.evaluation.figures import Figures
from emg_ros.evaluation.recorded import Differences, RecordedDecisions
from emg_ros.evaluation.scoring import Outcome, Scorer, Span, Tally, verdict
from emg_ros.evaluation.timeline import Mark, Timeline
from emg_ros.recordings import ReadOptions, Recording, read_blocks
from emg_ros.recordings.channel_names import in_order
from emg_ros.recordings.limits import block_rows
from emg_ros.recordings.recording import is_seam
from emg_ros.safety.settings import GateSettings
from emg_ros.support.errors import EmgError, EmgWarning
from emg_ros.support.progress import progress

IDLE = "(idle)"


@dataclass(frozen=True)
class Conditions:
    reading: ReadOptions = field(default_factory=ReadOptions)
    caution: float = DEFAULT_CAUTION
    gate: GateSettings = field(default_factory=GateSettings)
    idle: bool = False
    """A recording without labels holds no intended gesture, so every start in it is false."""
    timelines: bool = False
    learning: bool = True


@dataclass(frozen=True)
class Evaluation:
    results: dict[str, Any]
    """What the JSON file holds."""
    timelines: list[tuple[str, Timeline]]
    """One a recording, with the lanes `label` and (model, `decision` | `gate` | `recorded`)."""


def evaluate(
    models: Mapping[str, Decoder], recordings: Sequence[Path | Recording], conditions: Conditions
) -> Evaluation:
    """Read each recording once, in bounded memory, and score every model on it."""
    totals = {name: Tally() for name in models}
    entries: dict[str, list[dict[str, Any]]] = {name: [] for name in models}
    timelines = []
    for source in recordings:
        path = source.name if isinstance(source, Recording) else source
        runs, timeline = _replay(models, source, conditions)
        if timeline:
            timelines.append((str(path), timeline))
        for run in runs:
            tally = run.scorer.finish()
            totals[run.name].add(tally)
            figures = Figures(tally, run.decoder.gestures, run.decoder.rest).headline()
            differences = run.differences.as_data() if run.differences else None
            entries[run.name].append(
                {"recording": str(path), **figures, "differences": differences}
            )
    results = []
    for name, decoder in models.items():
        data = Figures(totals[name], decoder.gestures, decoder.rest).as_data()
        _warn_of_foreign_labels(name, decoder, data["confusion"]["labels"])
        results.append({"model": name, **data, "recordings": entries[name]})
    return Evaluation(
        {"caution": conditions.caution, "learning": conditions.learning, "models": results},
        timelines,
    )


class _Run:
    """One model on one recording."""

    def __init__(
        self, name: str, decoder: Decoder, conditions: Conditions, bag: RecordedDecisions | None
    ) -> None:
        self.name, self.decoder, self.decided = name, decoder, False
        self.scorer = Scorer(decoder.gestures, decoder.rest)
        self.differences = Differences(bag) if bag else None
        self._conditions = conditions
        self._position = 0
        self._begin(bag.first_sample if bag else 0)

    def _begin(self, count: int) -> None:
        """Start a decoder and a gate, on the windows of a graph that had read `count` samples."""
        extractor, classifier = self.decoder.extractor(), self.decoder.classifier
        self._step = extractor.step
        extractor.windower.join(count % self._step)
        self._origin = self._position - count % self._step
        given = self._conditions
        self._stream = Stream(extractor, classifier(given.caution, given.learning), given.gate)

    def push(self, block: Recording, timeline: Timeline | None) -> list[Span]:
        block = in_order(block, self.decoder.signal.names, self.name)
        if mismatch := self.decoder.signal.mismatch(block.rate, block.channels, block.unit):
            raise EmgError(f"{block.name} does not suit {self.name}: {mismatch}")
        self._position += len(block.samples)
        if _parts_takes(block):
            # As a fault, it would make the gate wait for a rest that the next take need not have.
            self._begin(0)
            self.scorer.restart()
            decisions = []
        else:
            decisions = self._stream.push(block.samples)
        self.decided |= bool(decisions)
        for decision in decisions:
            decision.sample += self._origin
        spans = self.scorer.add(block, decisions)
        for span in spans:
            recorded = self.differences.add(span, block.rate) if self.differences else []
            if timeline:
                self._draw(timeline, span, recorded)
        return spans

    def _draw(
        self, timeline: Timeline, span: Span, recorded: list[tuple[int, Outcome, bool]]
    ) -> None:
        start, end, label, decision, outcome = span
        wrong = outcome.moving and label not in ("", outcome.name)
        timeline.mark((self.name, "decision"), start, end, Mark(False, verdict(decision)))
        timeline.mark((self.name, "gate"), start, end, Mark(wrong, outcome))
        for sample, old, differs in recorded:
            until = min(sample + self._step, timeline.samples)
            timeline.mark((self.name, "recorded"), sample, until, Mark(differs, old))


def _replay(
    models: Mapping[str, Decoder], source: Path | Recording, conditions: Conditions
) -> tuple[list[_Run], Timeline | None]:
    if isinstance(source, Recording):
        path, blocks = Path(source.name), _in_blocks(source)
        first, bag = next(blocks), None
    else:
        path, blocks = source, read_blocks(source, conditions.reading)
        first, bag = next(blocks), RecordedDecisions.find(path, conditions.reading.topic)
    runs = [_Run(name, decoder, conditions, bag) for name, decoder in models.items()]
    timeline = Timeline(first.rate, first.channels) if conditions.timelines else None
    for block in progress(itertools.chain([first], blocks), path.name):
        if block.labels is None and conditions.idle:
            block = replace(block, labels=np.full(len(block.samples), IDLE))
        if timeline:
            timeline.add_samples(block.samples)
        spans = [run.push(block, timeline) for run in runs]
        for start, end, label, _, _ in spans[0]:
            if timeline and label:
                shown = Outcome(label != runs[0].decoder.rest, label)
                timeline.mark("label", start, end, Mark(False, shown))
    if not all(run.decided for run in runs):
        raise EmgError(f"{path} is shorter than one window, so there is no decision")
    return runs, timeline


def _in_blocks(recording: Recording) -> Iterator[Recording]:
    """As a reader gives them: short, and each seam between two takes on its own."""
    length, seams = len(recording.samples), np.flatnonzero(is_seam(recording.samples).all(axis=1))
    edges = {*range(0, length, block_rows(recording.channels)), *seams, *(seams + 1), length}
    labels, repetitions = recording.labels, recording.repetitions
    for start, end in itertools.pairwise(sorted(edges)):
        yield replace(
            recording,
            samples=recording.samples[start:end],
            labels=None if labels is None else labels[start:end],
            repetitions=None if repetitions is None else repetitions[start:end],
        )


def _parts_takes(block: Recording) -> bool:
    """Whether this is the `separator` that readers put between the files of a folder."""
    return len(block.samples) == 1 and bool(np.isnan(block.samples).all())


def _warn_of_foreign_labels(name: str, decoder: Decoder, labels: Sequence[str]) -> None:
    foreign = set(labels) - {IDLE}
    if foreign and not foreign & set(decoder.gestures):
        warnings.warn(
            f"none of the labels ({', '.join(sorted(foreign)[:8])}) is a gesture of {name} "
            f"({', '.join(decoder.gestures)}), so all count as untrained; see --label-names",
            EmgWarning,
            stacklevel=1,
        )
