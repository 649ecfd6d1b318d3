"""A study's figures as files and as a terminal summary."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from emg_ros.evaluation import output
from emg_ros.support.errors import EmgError

WORK = "work"
OUTPUTS = ("report.html", "results.json", "cells.csv", "classes.csv", "recipe.yaml")
CELLS_IN_SUMMARY = 10
_FIGURES = ("accuracy", "spread", "f1", "validation", "columns", "windows", "error")


def check_folder(folder: Path) -> None:
    """Refuse a folder in which the outputs would replace files that no study wrote."""
    if folder.exists() and not folder.is_dir():
        raise EmgError(f"the output {folder} must be a folder")
    taken = [name for name in OUTPUTS if (folder / name).exists()]
    if taken and not (folder / WORK).is_dir():
        raise EmgError(f"{folder / taken[0]} exists, and is of no study; choose another folder")


def write_outputs(results: Mapping[str, Any], folder: Path) -> None:
    page, everything, cells_file, classes_file, recipe_file = (folder / name for name in OUTPUTS)
    cells: list[dict[str, Any]] = []
    classes: list[dict[str, Any]] = []
    for split in results["splits"]:
        for cell in split["cells"]:
            head = {"split": split["by"], "optimistic": split["optimistic"], "cell": cell["name"]}
            cells.append(head | cell["choices"] | {key: cell.get(key) for key in _FIGURES})
            classes += [head | row for row in cell.get("classes", ())]
    recipe = yaml.safe_dump(results["winner"]["recipe"], sort_keys=False, default_flow_style=None)
    output.write_text(output.json_text(results), everything)
    output.write_csv(cells, cells_file)
    output.write_csv(classes, classes_file)
    output.write_text(recipe, recipe_file)
    output.write_text(
        output.render("study.html", results=results, recipe=recipe, ticks=ticks), page
    )


def summary(results: Mapping[str, Any], folder: Path) -> str:
    parts = ["the labels were shuffled: expect chance"] if results["shuffled_labels"] else []
    for split in results["splits"]:
        done = [cell for cell in split["cells"] if not cell["error"]]
        rows = [[c["name"], c["accuracy"], c["spread"], c["f1"], c["columns"]] for c in done]
        title = f"by {split['by']}" + (" (optimistic)" if split["optimistic"] else "")
        header = [title, "accuracy %", "sd", "F1 %", "columns"]
        lines = [output.text_table(header, rows[:CELLS_IN_SUMMARY])]
        if len(rows) > CELLS_IN_SUMMARY:
            lines.append(f"and {len(rows) - CELLS_IN_SUMMARY} more")
        failed = (cell for cell in split["cells"] if cell["error"])
        lines += [output.printable(f"failed: {cell['name']}: {cell['error']}") for cell in failed]
        parts.append("\n".join(lines))
    parts.append(
        f"best: {output.printable(results['winner']['name'])}\n"
        f"see {folder / 'report.html'}, and train with --recipe {folder / 'recipe.yaml'}"
    )
    return "\n\n".join(parts)


def ticks(most: int) -> list[int]:
    """Round numbers from 0 to `most` or just beyond."""
    steps = (step * 10**power for power in itertools.count() for step in (1, 2, 5))
    step = next(step for step in steps if most <= 12 * step)
    return list(range(0, most + step, step))
