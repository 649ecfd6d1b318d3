"""How much of the hit rate that a turned band costs `adapt` wins back, and whether drift shows."""

from __future__ import annotations

import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.datasets import (
    ELECTRODE_SHIFT,
    data_parser,
    electrode_shift_session,
    wearer_folders,
)
from benchmarks.scoring import in_words, mean_figures, score
from emg_ros import EmgWarning
from emg_ros.decoding.decoder import Decoder
from emg_ros.decoding.recipe import Recipe, load_recipe
from emg_ros.recordings.recording import Recording
from emg_ros.training.adaptation import adapt
from emg_ros.training.trainer import train

TRAINING_REPETITIONS = range(5)
LATER_TRIALS = ("trial_2", "trial_3", "trial_4")
SECONDS_A_GESTURE = 2.0
SHOWN = {
    "adapted, 10 s, all gestures": ELECTRODE_SHIFT,
    "adapted, 4 s, flexion and extension": ("flexion", "extension"),
    "adapted, 2 s, flexion": ("flexion",),
}
BEFORE, SHIFTED = "before the shift", "shifted"


def figures(decoder: Decoder, test: Recording) -> dict[str, float]:
    decisions = decoder.stream().push(test.samples)
    scores = score(decoder, test, decisions)
    drifted = any(decision.drift > 1 for decision in decisions)
    return {k: scores[k] for k in ("hit", "wrong", "rest_leak")} | {"drift_alarm": 100.0 * drifted}


def before_the_shift(folder: Path, recipe: Recipe) -> list[dict[str, float]]:
    """Leave each training repetition out in turn."""
    rows = []
    for left_out in TRAINING_REPETITIONS:
        others = [r for r in TRAINING_REPETITIONS if r != left_out]
        decoder = train([electrode_shift_session(folder, others)], recipe)
        rows.append(figures(decoder, electrode_shift_session(folder, [left_out])))
    return rows


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--recipe", default="default")
    args = parser.parse_args()
    recipe = load_recipe(args.recipe)
    warnings.filterwarnings("ignore", "one movement", EmgWarning)
    rows: dict[str, list[dict[str, float]]] = defaultdict(list)
    for folder in wearer_folders(args.data, "electrode_shift"):
        decoder = train(
            [electrode_shift_session(folder / "training", TRAINING_REPETITIONS)], recipe
        )
        decoders, rotations = {SHIFTED: decoder}, []
        for name, gestures in SHOWN.items():
            shown = electrode_shift_session(folder / "trial_1", [0], gestures, SECONDS_A_GESTURE)
            adaptation = adapt(decoder, [shown])
            decoders[name] = adaptation.decoder
            rotations.append(adaptation.rotation)
        rows[BEFORE].append(mean_figures(before_the_shift(folder / "training", recipe)))
        trials = [electrode_shift_session(folder / trial, range(2)) for trial in LATER_TRIALS]
        for name, candidate in decoders.items():
            rows[name].append(mean_figures([figures(candidate, trial) for trial in trials]))
        hits = ", ".join(f"{wearers[-1]['hit']:.0f}" for wearers in rows.values())
        print(f"{folder.name}: rotations {rotations}, hits {hits}", flush=True)
    means = {name: mean_figures(wearers) for name, wearers in rows.items()}
    span = (means[SHIFTED]["hit"], means[BEFORE]["hit"])
    for name, mean in means.items():
        won = {"won_back": 100 * (mean["hit"] - span[0]) / float(np.ptp(span))}
        print(f"{name:<36} {in_words(mean | won if name in SHOWN else mean)}")


if __name__ == "__main__":
    main()
