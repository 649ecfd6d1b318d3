"""Plots of a motion: its angles beside the ideal ones, and muscle lengths."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from emg_ros.hand.export import Motion
from emg_ros.hand.skeleton import COORDINATES
from emg_ros.support.arrays import Array
from emg_ros.support.atomic import replacing

COLUMNS = 4


def plot_angles(classified: Motion, ideal: Motion, path: Path) -> None:
    both = {"ideal": np.degrees(ideal.angles), "classified": np.degrees(classified.angles)}
    moving = [i for i in range(len(COORDINATES)) if any(a[:, i].any() for a in both.values())]
    panels = {COORDINATES[i]: {name: a[:, i] for name, a in both.items()} for i in moving or [0]}
    _plot(classified.times, panels, "degrees", path)


def plot_lengths(times: Array, lengths: Mapping[str, Array], path: Path) -> None:
    panels = {name: {"length": 1000 * length} for name, length in lengths.items()}
    _plot(times, panels, "muscle and tendon, mm", path)


def _plot(times: Array, panels: Mapping[str, Mapping[str, Array]], unit: str, path: Path) -> None:
    from matplotlib.figure import Figure

    columns = min(COLUMNS, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(3.2 * columns + 1, 1.6 * rows + 1), layout="constrained")
    for number, (title, curves) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(rows, columns, number)
        axes.set_title(title, fontsize=10, parse_math=False)
        axes.ticklabel_format(useOffset=False)
        for name, values in curves.items():
            style = ("0.75", 3.5) if name == "ideal" else ("C0", 1.3)
            axes.plot(times, values, label=name, color=style[0], linewidth=style[1])
    if len(curves) > 1:
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.supxlabel("seconds")
    figure.supylabel(unit)
    with replacing(path) as scratch:
        figure.savefig(scratch, format="png", dpi=110)
