"""Table 1 of Bu et al., 2023, on the 3DC recordings: seven targets, four unrelated movements."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sklearn.metrics import f1_score, roc_auc_score, roc_curve

from benchmarks.datasets import THREE_DC, data_parser, three_dc_session, wearer_folders
from emg_ros.contracts import Model, TrainingSet
from emg_ros.decoding.recipe import Recipe, Step, load_recipe
from emg_ros.support.arrays import Array
from emg_ros.training.examples import collect
from emg_ros_plugins.cnn_ae.image import amplitude_places

TARGETS, UNRELATED = THREE_DC[:7], THREE_DC[7:]
RECALLS = (0.8, 0.85, 0.9)
STEP_MS = 100.0
FALSE_POSITIVES = np.linspace(0, 1, 201)


class Parts(NamedTuple):
    train: TrainingSet
    validation: TrainingSet
    test: TrainingSet
    unrelated: TrainingSet


def methods() -> dict[str, Recipe]:
    paper, best = load_recipe("bu2023"), load_recipe("cnn-ae")
    options = paper.model.options
    softmax_only = Step("cnn_ae", options | {"cnn": options["cnn"] | {"centre_loss": 0}})
    return {
        "LDA-MD": replace(paper, features=paper.features[:3], model=Step("lda")),
        "CNN-AE-S": replace(paper, model=softmax_only),
        "CNN-AE-SC": paper,
        "cnn-ae": replace(best, window=replace(best.window, step_ms=STEP_MS), settle_ms=0),
    }


def active_windows(data: TrainingSet) -> Array:
    """Rest, and the movements' windows above its mean MAV plus three deviations (equation 1)."""
    levels, rest = data.features[:, amplitude_places(data)].mean(axis=1), data.labels == data.rest
    return rest | (levels > levels[rest].mean() + 3 * levels[rest].std())


def at_random(data: TrainingSet) -> Array:
    """0 to train, 1 to validate and 2 to test, for 60, 20 and 20 % of each gesture's windows."""
    roles, random = np.empty(len(data.labels), dtype=int), np.random.default_rng(0)
    for k in range(len(data.gestures)):
        rows = random.permutation(np.flatnonzero(data.labels == k))
        roles[rows] = np.digitize(np.arange(len(rows)) / len(rows), (0.6, 0.8))
    return roles


def by_repetition(data: TrainingSet) -> Array:
    return np.array([0, 1, 0, 2])[data.repetitions]


SPLITS = {"random": at_random, "repetition": by_repetition}


def divide(data: TrainingSet, split: Callable[[TrainingSet], Array]) -> Parts:
    """The unrelated movements keep their labels into `data.gestures`."""
    names = np.array(data.gestures)[data.labels]
    known, gestures = np.isin(names, TARGETS), tuple(sorted(TARGETS))
    targets = replace(
        data.rows(known),
        labels=np.searchsorted(gestures, names[known]),
        gestures=gestures,
        rest=gestures.index("rest"),
    )
    roles = split(targets)
    return Parts(*(targets.rows(roles == role) for role in range(3)), data.rows(~known))


def judge(model: Model, data: TrainingSet) -> tuple[Array, Array]:
    """Each window's best guess, and its distance from that."""
    probability, distance = model.assess(data.features)
    guesses = probability.argmax(axis=1)
    return guesses, distance[np.arange(len(guesses)), guesses]


def table_rows(model: Model, parts: Parts) -> Iterator[tuple[float, list[float]]]:
    """For each recall: accuracy, mean rejection, each movement's rejection, and F-score.

    An unrelated window that passes for rest moves nothing, but is not counted as rejected.
    """
    validation, test, unrelated = (judge(model, part) for part in parts[1:])
    truth = np.r_[parts.test.labels, np.full(len(unrelated[0]), -1)]
    names = np.array(parts.unrelated.gestures)[parts.unrelated.labels]
    for recall in RECALLS:
        threshold = np.quantile(validation[1], recall)
        said = [np.where(d <= threshold, guess, -1) for guess, d in (test, unrelated)]
        rejections = [np.mean(said[1][names == name] == -1) for name in UNRELATED]
        score = f1_score(truth, np.concatenate(said), average="macro")
        yield (
            recall,
            [np.mean(said[0] == parts.test.labels), np.mean(rejections), *rejections, score],
        )


def roc(model: Model, parts: Parts) -> tuple[float, Array]:
    """The AUC, and the share of targets accepted at each of `FALSE_POSITIVES`."""
    known, unknown = judge(model, parts.test)[1], judge(model, parts.unrelated)[1]
    truth, scores = np.r_[np.ones(len(known)), np.zeros(len(unknown))], -np.r_[known, unknown]
    false, true, _ = roc_curve(truth, scores)
    return roc_auc_score(truth, scores), np.interp(FALSE_POSITIVES, false, true)


def measure(wearers: list[TrainingSet], name: str, recipe: Recipe, split: str) -> Array:
    """Print one method's rows, as means over the wearers, and return its mean ROC curve."""
    rows, curves, costs = defaultdict(list), [], []
    for data in wearers:
        parts, model = divide(data, SPLITS[split]), recipe.model.make("model")
        wall, cpu = time.perf_counter(), time.process_time()
        if hasattr(model, "fit_split"):
            model.fit_split(parts.train, parts.validation)
        else:
            model.fit(parts.train)
        costs.append((time.perf_counter() - wall, time.process_time() - cpu))
        for recall, row in table_rows(model, parts):
            rows[recall].append(row)
        curves.append(roc(model, parts))
    wall, cpu = np.max(costs, axis=0)
    print(
        f"{name}, {split} split: AUC {100 * np.mean([auc for auc, _ in curves]):.1f}, "
        f"slowest training {wall:.0f} s ({cpu:.0f} s of CPU)"
    )
    for recall, table in rows.items():
        columns = zip(("accuracy", "rejection", *UNRELATED, "F"), np.mean(table, 0), strict=True)
        print(f"  recall {recall:.2f} ", *(f" {c} {100 * v:.1f}" for c, v in columns), flush=True)
    return np.mean([curve for _, curve in curves], axis=0)


def plot(curves: dict[str, dict[str, Array]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4 * len(curves), 3.6), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for axes, (split, lines) in zip(panels, curves.items(), strict=True):
        for name, line in lines.items():
            axes.plot(100 * FALSE_POSITIVES, 100 * line, label=name)
        axes.set(title=f"{split} split", xlabel="unrelated windows accepted (%)")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("target windows accepted (%)")
    panels[0].legend(loc="lower right")
    figure.savefig(path, dpi=100)


def main() -> None:
    recipes = methods()
    parser = data_parser(__doc__)
    parser.add_argument("--methods", nargs="+", choices=list(recipes), default=list(recipes))
    parser.add_argument("--splits", nargs="+", choices=list(SPLITS), default=list(SPLITS))
    parser.add_argument("--plot", type=Path, metavar="IMAGE", help="draw the ROC curves")
    args = parser.parse_args()
    sessions = [three_dc_session(folder / "train") for folder in wearer_folders(args.data, "3dc")]
    curves: dict[str, dict[str, Array]] = {split: {} for split in args.splits}
    active = [active_windows(collect([s], recipes["LDA-MD"], "rest").data) for s in sessions]
    print(f"{np.concatenate(active).mean():.1%} of the windows are rest or active")
    for name in args.methods:
        everything = (collect([session], recipes[name], "rest").data for session in sessions)
        wearers = [data.rows(kept) for data, kept in zip(everything, active, strict=True)]
        for split in args.splits:
            curves[split][name] = measure(wearers, name, recipes[name], split)
    if args.plot:
        plot(curves, args.plot)


if __name__ == "__main__":
    main()
