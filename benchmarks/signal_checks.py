"""The share of windows that the signal checks flag in clean public recordings.

Each profile is taken from other recordings of the wearer than those that are judged, except in
daily_life, whose wearers have no training session and are judged by another wearer's profile.
"""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import datasets
from emg_ros.decoding.recipe import load_recipe
from emg_ros.recordings import ReadOptions, Recording, read_recording
from emg_ros.signal.profile import SignalProfile
from emg_ros.signal.quality import Quality
from emg_ros.signal.windows import Windower
from emg_ros.training import trainer

Pair = tuple[str, Recording, Recording]


def pairs(data: Path) -> Iterator[Pair]:
    for name, wearers in datasets.OPEN_SETS.items():
        yield from ((name, wearer.train, wearer.test) for wearer in wearers(data))
    for folder in datasets.wearer_folders(data, "electrode_shift"):
        train = datasets.electrode_shift_session(folder / "training", range(5))
        for trial in sorted(folder.glob("trial_*")):
            yield "electrode_shift", train, datasets.electrode_shift_session(trial, range(2))
    stranger = next(datasets.cote_allard(data)).train
    yield from (("daily_life", stranger, activity) for activity in datasets.daily_life(data))
    for folder in datasets.wearer_folders(data, "khushaba_2ch"):
        options = ReadOptions(rate=4000, pattern="{label}{repetition}.csv.gz")
        yield halves("khushaba_2ch", read_recording(folder, options))
    for name, rate in (("ninapro_db5", None), ("uci_basic_hand", 500)):
        for file in sorted((data / name).glob("*.mat")):
            yield halves(name, read_recording(file, ReadOptions(rate=rate)))


def halves(name: str, recording: Recording) -> Pair:
    """Odd and even repetitions. The seams between files count as gaps, and are not judged."""
    assert recording.repetitions is not None
    odd = recording.repetitions % 2 == 1
    train, test = (np.where(side[:, None], recording.samples, np.nan) for side in (odd, ~odd))
    return name, Recording(train, recording.rate), Recording(test, recording.rate)


def windower(train: Recording) -> Windower:
    """That of a `default` model, or without labels one that has the checks of amplitude alone."""
    if train.labels is not None:
        return trainer.train([train], load_recipe("default")).extractor().windower
    profile = SignalProfile.measure([train.samples], train.rate)
    return Windower(train.rate, round(0.15 * train.rate), round(0.05 * train.rate), [], profile)


def main() -> None:
    counts: dict[str, Counter[Quality]] = {}
    fresh, last = None, None
    for name, train, test in pairs(datasets.data_parser(__doc__).parse_args().data):
        fresh, last = fresh if train is last else windower(train), train
        found = (Quality(max(w.quality)) for w in copy.deepcopy(fresh).push(test.samples))
        counts.setdefault(name, Counter()).update(q for q in found if q != Quality.LOST)
    for name, count in (counts | {"all": sum(counts.values(), Counter())}).items():
        faults = ", ".join(f"{q.words} {n}" for q, n in count.most_common() if q) or "none"
        share = 1 - count[Quality.GOOD] / count.total()
        print(f"{name}: {share:.3%} of {count.total()} windows flagged ({faults})")


if __name__ == "__main__":
    main()
