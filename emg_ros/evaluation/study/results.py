"""From the folds' results to a study's figures, as plain data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from emg_ros.contracts import Column
from emg_ros.evaluation import statistics
from emg_ros.evaluation.study.dataset import channel_correlation
from emg_ros.evaluation.study.runner import CellRun, Runner
from emg_ros.evaluation.study.splits import MEANINGS, Split
from emg_ros.support.errors import EmgError

MOST_TESTED_CELLS = 16
# With fewer wearers, the tests have to take each fold as a block.
ENOUGH_WEARERS = 3
NEEDED_SHARE = 0.5


def summarise(runner: Runner, runs: Sequence[Sequence[CellRun]]) -> dict[str, Any]:
    study = runner.study
    splits = [_split(split, row) for split, row in zip(study.splits, runs, strict=True)]
    best = splits[0]["cells"][0]
    if best["error"]:
        raise EmgError(f"every cell failed; {best['name']}: {best['error']}")
    return {
        "title": study.title,
        "shuffled_labels": runner.shuffle_labels,
        "wearers": {w.name: [r.name for r in w.recordings] for w in runner.wearers},
        "winner": {key: best[key] for key in ("name", "accuracy", "recipe")},
        "splits": splits,
        "channel_correlation": channel_correlation(runner.wearers),
        "notes": runner.notes,
    }


def _split(split: Split, runs: Sequence[CellRun]) -> dict[str, Any]:
    cells = [_cell(run) for run in runs]
    # Of two equally good cells, the one with fewer columns wins.
    cells.sort(key=lambda c: (1, 0, 0) if c["error"] else (0, -c["accuracy"], c["columns"]))
    return {
        "by": split.by,
        "meaning": MEANINGS[split.by],
        "optimistic": split.optimistic,
        "cells": cells,
        "tests": _tests([cell for cell in cells if not cell["error"]][:MOST_TESTED_CELLS]),
    }


def _cell(run: CellRun) -> dict[str, Any]:
    cell, folds, dataset = run.cell, run.folds, run.dataset
    error = next((fold["error"] for fold in folds if "error" in fold), None)
    head = {"name": cell.name, "choices": cell.choices, "recipe": cell.recipe.as_data()}
    if error or dataset is None:
        return head | {"error": error}
    counts = np.array([entry for fold in folds for entry in fold["wearers"]])
    right, tested = (np.bincount(counts[:, 0], counts[:, column]) for column in (1, 2))
    by_wearer = 100 * right / tested
    by_fold = [100 * np.trace(fold["confusion"]) / np.sum(fold["confusion"]) for fold in folds]
    confusion = np.sum([fold["confusion"] for fold in folds], axis=0)
    figures = statistics.class_figures(confusion)
    classes = [
        {"gesture": gesture} | {name: _finite(values[k]) for name, values in figures.items()}
        for k, gesture in enumerate(dataset.data.gestures)
    ]
    validation = [fold["validation"] for fold in folds if "validation" in fold]
    return head | {
        "error": None,
        "accuracy": float(by_wearer.mean()),
        "spread": float(np.std(by_wearer if len(by_wearer) > 1 else by_fold, ddof=1)),
        "f1": float(np.nanmean(figures["f1"])),
        "validation": float(np.mean(validation)) if validation else None,
        "columns": float(np.mean([fold["columns"] for fold in folds])),
        "windows": len(dataset.data.labels),
        "by_wearer": dict(zip(dataset.wearer_names, by_wearer.tolist(), strict=True)),
        "by_fold": [float(accuracy) for accuracy in by_fold],
        "classes": classes,
        "confusion": confusion.tolist(),
        "curve": _curve([fold["curve"] for fold in folds]) if "curve" in folds[0] else None,
        "selection": _selection(folds, dataset.data.columns) if "kept" in folds[0] else None,
    }


def _curve(curves: Sequence[list[list[float]]]) -> dict[str, Any]:
    """A fold whose selection stopped early keeps its last accuracy."""
    sizes = sorted({int(size) for curve in curves for size, _ in curve})
    accuracy = np.mean([np.interp(sizes, *np.transpose(c)) for c in curves], axis=0).tolist()
    return {"features": sizes, "accuracy": accuracy, "plateau": statistics.plateau(sizes, accuracy)}


def _selection(folds: Sequence[dict[str, Any]], columns: Sequence[Column]) -> dict[str, Any]:
    """How often each column was chosen, over all runs of all folds, in percent."""
    shares = 100 * np.mean([fold["shares"] for fold in folds], axis=0)
    features: dict[str, dict[str, float]] = {}
    for (feature, channel), share in zip(columns, shares.tolist(), strict=True):
        row, key = features.setdefault(feature, {}), "all" if channel is None else str(channel + 1)
        row[key] = max(share, row.get(key, 0.0))
    channels = sorted({column.channel for column in columns if column.channel is not None})
    used = [{columns[place].channel for place in fold["kept"]} for fold in folds]
    electrodes = {c + 1: float(np.mean([bool({c, None} & own) for own in used])) for c in channels}
    return {
        "features": features,
        "electrodes": {str(channel): 100 * share for channel, share in electrodes.items()},
        "needed": [channel for channel, share in electrodes.items() if share >= NEEDED_SHARE],
    }


def _tests(cells: Sequence[dict[str, Any]]) -> dict[str, Any] | None:
    if len(cells) < 2:
        return None
    wearers = len(cells[0]["by_wearer"]) >= ENOUGH_WEARERS
    rows = [list(cell["by_wearer"].values()) if wearers else cell["by_fold"] for cell in cells]
    if len({len(row) for row in rows}) > 1:
        return None
    scores = np.transpose(rows)
    if not np.ptp(scores, axis=0).any():
        return None
    anova, duncan = statistics.anova(scores), statistics.duncan(scores)
    friedman = statistics.friedman(scores)
    return {
        "cells": [cell["name"] for cell in cells],
        "blocks": "wearers" if wearers else "folds",
        "count": len(scores),
        "anova": {"f": anova.f, "p": anova.p},
        "duncan": {"ranges": duncan.ranges, "groups": duncan.letters},
        "friedman": {
            "statistic": friedman.statistic,
            "p": friedman.p,
            "ranks": friedman.ranks.tolist(),
            "nemenyi_p": friedman.pairs.tolist(),
        },
    }


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
