"""Following a recording's labels and the gate's commands, and counting how they meet."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from emg_ros.contracts import Decision, Status
from emg_ros.recordings.labels import stretches
from emg_ros.recordings.recording import Recording
from emg_ros.support.errors import EmgError

# The wearer is still reacting in the first second of a labelled stretch.
REACTION_SECONDS = 1.0
MOST_LABELS = 1000
NOVELTY_BINS_AN_OCTAVE = 64
NEVER_ACCEPTED = math.inf
NO_DECISION = "no decision yet"


class Outcome(NamedTuple):
    """What the robot is told."""

    moving: bool
    name: str
    """The gesture, or the reason for the hold without its detail."""


class Span(NamedTuple):
    """Samples over which neither the label nor the standing decision changes."""

    start: int
    end: int
    label: str
    decision: Decision | None
    outcome: Outcome


@dataclass
class Tally:
    """Counts that add up over recordings."""

    time: Counter[tuple[str, bool, Outcome]] = field(default_factory=Counter)
    """Nanoseconds by (label, whether the wearer has had time to react, outcome)."""
    starts: Counter[tuple[str, bool]] = field(default_factory=Counter)
    """Movements begun, by (label, whether it was false)."""
    onsets: Counter[tuple[str, float]] = field(default_factory=Counter)
    """Stretches by (label, milliseconds until the first right command, or their length)."""
    missed: Counter[str] = field(default_factory=Counter)
    """Stretches of a trained movement that never got their command."""
    novelty: Counter[tuple[str, float]] = field(default_factory=Counter)
    """Nanoseconds by (label, the binned novelty at which a movement would be accepted)."""

    def add(self, other: Tally) -> None:
        for name, counter in vars(self).items():
            counter.update(getattr(other, name))


class Scorer:
    """Takes the blocks of one recording in order, each with the decisions that it completed.

    A command stands from its decision's sample until the next decision.
    """

    def __init__(self, gestures: Sequence[str], rest: str | None) -> None:
        self._tally = Tally()
        self._rest = rest
        self._movements = set(gestures) - {rest}
        # An exact spelling wins, should two gestures differ only in case.
        self._spellings = {g.casefold(): g for g in gestures} | {g: g for g in gestures}
        self._labels: set[str] = set()
        self._pending: deque[Decision] = deque()
        self._decision: Decision | None = None
        self._outcome = Outcome(False, NO_DECISION)
        self._label = self._label_before = ""
        self._position = self._began = 0
        self._awaited = False
        self._rate = 1.0

    def add(self, block: Recording, decisions: Iterable[Decision]) -> list[Span]:
        self._pending.extend(decisions)
        self._rate, first, spans = block.rate, self._position, []
        labelled = stretches(block.labels)
        ends = [start for start, _ in labelled[1:]] + [len(block.samples)]
        for (_, label), end in zip(labelled, ends, strict=True):
            self._enter(self._spellings.get(label) or self._spellings.get(label.casefold(), label))
            while self._position < first + end:
                spans.append(self._advance(first + end))
        return spans

    def restart(self) -> None:
        """Begin another take, in which nothing has been decided yet."""
        self._pending.clear()
        self._decision, self._outcome = None, Outcome(False, NO_DECISION)

    def finish(self) -> Tally:
        self._enter("")
        return self._tally

    def _enter(self, label: str) -> None:
        if label == self._label:
            return
        if self._awaited:
            self._tally.missed[self._label] += 1
            self._note_onset()
        self._labels.add(label)
        if len(self._labels) > MOST_LABELS:
            raise EmgError(f"there are over {MOST_LABELS} different labels; check --label-column")
        self._label_before, self._label, self._began = self._label, label, self._position
        self._awaited = label in self._movements

    def _advance(self, limit: int) -> Span:
        start, label = self._position, self._label
        settles = self._began + math.ceil(REACTION_SECONDS * self._rate)
        settled = start >= settles
        while self._pending and self._pending[0].sample <= start:
            self._take(self._pending.popleft(), settled)
        if self._awaited and self._outcome == (True, label):
            self._note_onset()
        end = min(limit, limit if settled else settles)
        end = min(end, self._pending[0].sample) if self._pending else end
        # Differences of rounded instants add up the same however the blocks are cut.
        duration = round(end * 1e9 / self._rate) - round(start * 1e9 / self._rate)
        self._tally.time[label, settled, self._outcome] += duration
        decision = self._decision
        if label and settled and decision and decision.status is not Status.BAD_SIGNAL:
            self._tally.novelty[label, self._binned_novelty(decision)] += duration
        self._position = end
        return Span(start, end, label, decision, self._outcome)

    def _take(self, decision: Decision, settled: bool) -> None:
        command = decision.command
        outcome = Outcome(bool(command), command or decision.reason.partition(":")[0])
        if command and outcome != self._outcome:
            # Just after a label ends, the wearer may rightly still be making that gesture.
            meant = command == self._label or (not settled and command == self._label_before)
            self._tally.starts[self._label, bool(self._label) and not meant] += 1
        self._decision, self._outcome = decision, outcome

    def _note_onset(self) -> None:
        self._tally.onsets[self._label, 1000 * (self._position - self._began) / self._rate] += 1
        self._awaited = False

    def _binned_novelty(self, decision: Decision) -> float:
        if decision.gesture == self._rest:
            return NEVER_ACCEPTED
        octaves = min(16.0, math.log2(max(decision.novelty, 2**-16)))
        return 2 ** (math.ceil(octaves * NOVELTY_BINS_AN_OCTAVE) / NOVELTY_BINS_AN_OCTAVE)


def verdict(decision: Decision | None) -> Outcome:
    """What the classifier concluded, before the gate."""
    if decision is None:
        return Outcome(False, NO_DECISION)
    if decision.resting:
        return Outcome(False, "rest")
    if decision.status is Status.ACCEPTED:
        return Outcome(True, decision.gesture)
    return Outcome(False, decision.status.value.replace("_", " "))
