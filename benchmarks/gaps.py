"""What a robot would be told when samples go missing, against the same recordings whole.

It fails if `wrong`, `leak` or `rest_leak` rises with gaps by more than the wearers' scatter
explains: twice the standard error of the paired differences, and 0.05 at least.
"""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.datasets import OPEN_SETS, data_parser
from benchmarks.scoring import Replay, in_words, mean_figures, score
from emg_ros.decoding.recipe import Recipe, load_recipe
from emg_ros.recordings.recording import Recording
from emg_ros.training.trainer import train_with_advice

# Seconds lost, and the seconds in which that happens once. The last two are near the limits.
CASES = {
    "whole": (0.0, 1.0),
    "10 ms in 1 s": (0.01, 1.0),
    "40 ms in 1 s": (0.04, 1.0),
    "10 ms in 0.12 s": (0.01, 0.12),
}
HARMS = ("wrong", "leak", "rest_leak")


def with_losses(recording: Recording, lost_s: float, every_s: float, seed: int) -> Recording:
    """Lose one run of samples at a random moment of each period. No two runs touch."""
    length, period = round(lost_s * recording.rate), round(every_s * recording.rate)
    samples = recording.samples.copy()
    starts = np.arange(period, len(samples) - period, period)
    starts += np.random.default_rng(seed).integers(period - length, size=len(starts))
    samples[(starts[:, None] + np.arange(length)).ravel()] = np.nan
    return replace(recording, samples=samples)


def measure(data: Path, name: str, recipe: Recipe) -> list[str]:
    """Print one set's figures, as means over its wearers, and return those that rose."""
    rows: dict[str, list[dict[str, float]]] = {case: [] for case in CASES}
    for seed, wearer in enumerate(OPEN_SETS[name](data)):
        decoder, _ = train_with_advice([wearer.train], recipe)
        for case, losses in CASES.items():
            decisions = Replay(decoder, with_losses(wearer.test, *losses, seed)).decisions()
            figures = score(decoder, wearer.test, decisions)
            rows[case].append({key: figures[key] for key in ("hit", *HARMS)})
    print(f"{name}: {len(rows['whole'])} wearers")
    risen = []
    for case, own in rows.items():
        print(f"  {case:16} {in_words(mean_figures(own), 2)}", flush=True)
        for harm in HARMS:
            rises = [a[harm] - b[harm] for a, b in zip(own, rows["whole"], strict=True)]
            if np.mean(rises) > max(0.05, 2 * np.std(rises, ddof=1) / np.sqrt(len(rises))):
                risen.append(f"{harm} of {name} with {case}")
    return risen


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--recipe", default="default")
    parser.add_argument("--sets", nargs="+", choices=list(OPEN_SETS), default=list(OPEN_SETS))
    args = parser.parse_args()
    recipe = load_recipe(args.recipe)
    risen = [figure for name in args.sets for figure in measure(args.data, name, recipe)]
    sys.exit(f"rose: {'; '.join(risen)}" if risen else 0)


if __name__ == "__main__":
    main()
