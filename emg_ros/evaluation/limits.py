"""Bounds on the figures, by which `evaluate` passes or fails."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from emg_ros.support.errors import EmgError
from emg_ros.support.options import convert, unknown_name

HIGHER_IS_BETTER = ("hit", "auc")
LOWER_IS_BETTER = (
    "wrong",
    "leak",
    "rest_leak",
    "false_starts_per_minute",
    "onset_ms",
    "starts_per_minute",
    "moving",
)


class Limit(NamedTuple):
    figure: str
    value: float


def parse_limits(under: Iterable[str], over: Iterable[str]) -> list[Limit]:
    """Read `FIGURE=VALUE,...`. A bare number is the least `hit`, or the most `wrong`."""
    limits = []
    for flag, texts, figures, other in (
        ("--fail-under", under, HIGHER_IS_BETTER, "--fail-over"),
        ("--fail-over", over, LOWER_IS_BETTER, "--fail-under"),
    ):
        for item in (item for text in texts for item in text.split(",")):
            name, _, number = item.rpartition("=")
            name = name.strip().lower().replace("-", "_") or figures[0]
            if name not in HIGHER_IS_BETTER + LOWER_IS_BETTER:
                raise EmgError(f"{flag}: {unknown_name('figure', name, figures)}")
            if name not in figures:
                raise EmgError(f"{flag} would fail a good {name}; use {other} {name}={number}")
            value = convert(number.strip().removesuffix("%"), float, f"{flag}: {name}")
            limits.append(Limit(name, value))
    return limits


def failures(results: Mapping[str, Any], limits: Sequence[Limit]) -> Iterator[str]:
    """Each broken limit in words. A figure that could not be measured passes nothing."""
    for model in results["models"]:
        for figure, limit in limits:
            value, floor = model[figure], figure in HIGHER_IS_BETTER
            if value is None:
                yield f"{model['model']}: the recordings have no labelled time that gives {figure}"
            elif value < limit if floor else value > limit:
                side = "under" if floor else "over"
                yield f"{model['model']}: {figure} is {value:.4g}, {side} the limit of {limit:g}"
