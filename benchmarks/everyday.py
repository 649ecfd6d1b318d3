"""What a robot is told on a later day, with the band turned, and at another effort."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import datasets
from benchmarks.datasets import DAY_TARGETS, EFFORT_ORDER, EFFORT_TARGETS, Sessions
from benchmarks.scoring import Replay, in_words, mean_figures
from emg_ros.contracts import Decision
from emg_ros.decoding.decoder import Decoder
from emg_ros.decoding.recipe import Recipe, load_recipe
from emg_ros.recordings.recording import Recording
from emg_ros.support.arrays import Array
from emg_ros.training.adaptation import adapt
from emg_ros.training.examples import stretches
from emg_ros.training.trainer import train

ALL_TURNS = (1, 2, 3, 4)
# A repetition in `days` lasts 1.5 s, so less than the usual second is left out.
DAY_SETTLE_SECONDS = 0.7


class Trial(NamedTuple):
    decoder: Decoder
    test: Recording
    settle: float = 1.0
    """Seconds that are left out at the start of each stretch."""
    efforts: Array | None = None
    """(time,) the effort that was asked for."""


def day_of(wearer: Sessions, day: str, turns: Sequence[int] = ALL_TURNS) -> Recording:
    return wearer.takes(day, ("rest", *DAY_TARGETS), turns)


def day_trial(decoder: Decoder, wearer: Sessions, day: str) -> Trial:
    """The untrained movement comes first, before the decoder can have learned from a gesture."""
    return Trial(
        decoder, wearer.paused(day, ("close", *DAY_TARGETS), (2, 3, 4)), DAY_SETTLE_SECONDS
    )


def later_days(data: Path, recipe: Recipe, places: str, adapted: bool = False) -> Iterator[Trial]:
    for wearer in datasets.days(data):
        first = train([day_of(wearer, wearer.sessions[0])], recipe)
        for day in wearer.sessions[1:]:
            if day[-1] in places:
                decoder = adapt(first, [day_of(wearer, day, [1])]).decoder if adapted else first
                yield day_trial(decoder, wearer, day)


def other_efforts(data: Path, recipe: Recipe, trained_on: str) -> Iterator[Trial]:
    rounds = [*((e, 3) for e in EFFORT_ORDER), *((e, 4) for e in reversed(EFFORT_ORDER))]
    for wearer in datasets.efforts(data):
        decoder = train([wearer.takes(trained_on, ("rest", *EFFORT_TARGETS), ALL_TURNS)], recipe)
        parts = [wearer.paused(f"{e}P", ("chuck", "open", *EFFORT_TARGETS), [t]) for e, t in rounds]
        asked = np.repeat([effort for effort, _ in rounds], [len(p.samples) for p in parts])
        yield Trial(decoder, datasets.end_to_end(parts), efforts=asked)


CASES: dict[str, Callable[[Path, Recipe], Iterator[Trial]]] = {
    "next_day": lambda data, recipe: later_days(data, recipe, "N"),
    "turned": lambda data, recipe: later_days(data, recipe, "IO"),
    "adapted": lambda data, recipe: later_days(data, recipe, "NIO", adapted=True),
    "effort": lambda data, recipe: other_efforts(data, recipe, "50P"),
    "ramps": lambda data, recipe: other_efforts(data, recipe, "Ramp"),
}


def figures(trial: Trial, decisions: Sequence[Decision]) -> dict[str, float]:
    """The figures that docs/accuracy.md defines. Unlabelled samples are not scored."""
    test, names = trial.test, ["", *trial.decoder.gestures]
    standing = np.searchsorted([d.sample for d in decisions], np.arange(len(test.samples)), "right")
    commands = np.array([0, *(names.index(d.command) for d in decisions)])[standing]
    speeds = np.array([0.0, *(d.intensity for d in decisions)])[standing]
    time = dict.fromkeys(("held", "hit", "wrong", "untrained", "leak", "rest", "rest_leak"), 0)
    onsets, releases, breaks, by_gesture = [], [], 0, {}
    for label, _, start, end in stretches(test):
        settled = min(end, start + round(trial.settle * test.rate))
        moving = commands[settled:end] > 0
        if label == "rest" or label not in names:
            kind, leak = ("rest", "rest_leak") if label == "rest" else ("untrained", "leak")
            time[kind] += len(moving)
            time[leak] += moving.sum()
            continue
        right = commands[start : end + round(2 * test.rate)] == names.index(label)
        held, after = right[: end - start], right[end - start :]
        steady = held[settled - start :]
        time["held"] += len(steady)
        time["hit"] += steady.sum()
        time["wrong"] += (moving & ~steady).sum()
        breaks += (np.diff(held[settled - start - 1 :].astype(int)) < 0).sum()
        onsets.append(held.argmax() if held.any() else len(held))
        releases += [np.append(after, False).argmin()] if held[-1] else []
        if trial.efforts is not None:
            pairs = speeds[settled:end] * steady, trial.efforts[settled:end]
            by_gesture.setdefault(label, []).append(pairs)
    shares = {"hit": "held", "wrong": "held", "leak": "untrained", "rest_leak": "rest"}
    found = {name: 100 * time[name] / time[of] for name, of in shares.items() if time[of]}
    if onsets:
        found["onset_ms"] = 1000 * np.median(onsets) / test.rate
        found["release_ms"] = 1000 * np.percentile(releases or [0], 95) / test.rate
        found["breaks"] = 60 * test.rate * breaks / time["held"]
    if by_gesture:
        series = (np.hstack(pairs) for pairs in by_gesture.values())
        found["follows"] = np.mean([np.corrcoef(s)[0, 1] if s[0].any() else 0 for s in series])
    return found


def measure(trial: Trial) -> dict[str, float]:
    return figures(trial, Replay(trial.decoder, trial.test).decisions())


def main() -> None:
    parser = datasets.data_parser(__doc__)
    parser.add_argument("--recipes", nargs="+", default=["default"])
    parser.add_argument("--cases", nargs="+", choices=list(CASES), default=list(CASES))
    parser.add_argument("--no-learning", dest="learning", action="store_false")
    args = parser.parse_args()
    for name, case in itertools.product(args.recipes, args.cases):
        rows = [
            figures(trial, Replay(trial.decoder, trial.test).decisions(learning=args.learning))
            for trial in CASES[case](args.data, load_recipe(name))
        ]
        print(f"{name}, {case:<8}  {in_words(mean_figures(rows), 2)}", flush=True)


if __name__ == "__main__":
    main()
