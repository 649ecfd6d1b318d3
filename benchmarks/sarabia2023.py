"""PLS-ECOC by the protocol of Sarabia et al., 2023, on whole Myo repetitions."""

from __future__ import annotations

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.datasets import cote_allard_sessions, data_parser, wearer_folders
from emg_ros.contracts import TrainingSet
from emg_ros.decoding.recipe import Recipe, Step, load_recipe
from emg_ros.training.examples import collect
from emg_ros_plugins.pls_ecoc.kennard_stone import kennard_stone_split
from emg_ros_plugins.pls_ecoc.scores import (
    dmcen,
    forced_scores,
    frequencies,
    outcomes,
    sensitivities_and_specificities,
)

SESSIONS = ("training0", "Test0", "Test1")
FORMS = ("raw", "rectified", "envelope")


def repetitions(folder: Path, recipe: Recipe) -> TrainingSet:
    """One row for each of a wearer's 12 repetitions of 7 gestures: its middle window."""
    recording = cote_allard_sessions([folder / session for session in SESSIONS])
    data = collect([recording], recipe, "rest").data
    keys = data.labels * (data.repetitions.max() + 1) + data.repetitions
    groups = (np.flatnonzero(keys == key) for key in np.unique(keys))
    return data.rows(np.array([rows[len(rows) // 2] for rows in groups]))


def measure(wearers: list[TrainingSet], model_step: Step, name: str, matrix: bool) -> None:
    verdicts, guesses, labels, found = [], [], [], []
    for data in wearers:
        trains = kennard_stone_split(data.features, data.labels)
        model, test = model_step.make("model"), data.rows(~trains)
        model.fit(data.rows(trains))
        probability, distance = model.assess(test.features)
        verdicts.append(distance <= 1)
        guesses.append(probability.argmax(axis=1))
        labels.append(test.labels)
        tested = dmcen(frequencies(distance <= 1, test.labels))
        found.append((model.dmcen_, tested, model.rotation_.shape[1], model.code_.shape[1]))
    accepted, forced, truth = map(np.concatenate, (verdicts, guesses, labels))
    counts = outcomes(accepted, truth)
    print(
        f"{name}: {len(truth)} repetitions;",
        "success {:.1%}, detected error {:.1%}, failure {:.1%};".format(*counts.rates()),
        "forced accuracy {:.1%}, precision {:.1%}, F1 {:.1%};".format(
            *forced_scores(forced, truth)
        ),
        "DMCEN {:.3f} searched, {:.3f} tested; {:.1f} latent, {:.1f} bits".format(
            *np.mean(found, 0)
        ),
        flush=True,
    )
    if matrix:
        table = sensitivities_and_specificities(frequencies(accepted, truth))
        for gesture, row in zip(wearers[0].gestures, table, strict=True):
            print(f"  {gesture:<10}", *(f"{value:5.2f}" for value in row))


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--recipe", default="sarabia2023")
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=FORMS)
    args = parser.parse_args()
    paper = load_recipe(args.recipe)
    [shipped] = paper.features
    for form in args.forms:
        own = form == shipped.options["form"]
        recipe = paper if own else replace(paper, features=(Step("waveform", {"form": form}),))
        wearers = [repetitions(f, recipe) for f in wearer_folders(args.data, "cote_allard")]
        variants = [{}, {"box": "either"}, {"limits": "held_out"}, {"shortest": True}]
        for change in itertools.islice(variants, None if own else 1):
            step = Step(paper.model.name, paper.model.options | change)
            measure(wearers, step, f"{form} {change or ''}".strip(), matrix=own and not change)


if __name__ == "__main__":
    main()
