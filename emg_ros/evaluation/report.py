"""An evaluation as a terminal summary, a table and a page."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from emg_ros.evaluation.output import colour, printable, render, shown, text_table
from emg_ros.evaluation.replay import Evaluation
from emg_ros.evaluation.scoring import NO_DECISION, Outcome
from emg_ros.evaluation.timeline import Timeline

# The key, heading, digits and meaning of each headline figure.
HEADLINE = (
    ("hit", "hit %", 1, "a trained gesture is held, and commanded"),
    ("wrong", "wrong %", 1, "a trained gesture is held, and another is commanded"),
    ("leak", "leak %", 1, "an untrained movement is held, and the robot moves"),
    ("rest_leak", "rest leak %", 1, "the wearer rests, and the robot moves"),
    ("false_starts_per_minute", "false starts/min", 1, "movements begun that were not meant"),
    ("onset_ms", "onset ms", 0, "median delay to the first right command"),
    ("auc", "AUC", 3, "how well novelty parts trained from untrained"),
    ("starts_per_minute", "starts/min", 1, "movements begun, meant or not"),
    ("moving", "moving %", 1, "of the whole time"),
)
CLASS_COLUMNS = {
    "label": "label",
    "role": "role",
    "seconds": "seconds",
    "hit": "hit %",
    "wrong": "wrong %",
    "held": "held %",
    "precision": "precision %",
    "f1": "F1 %",
    "onset_ms": "onset ms",
    "missed": "missed",
    "false_starts": "false starts",
}
_HOLD_COLOURS = {"rest": "#dfe3e9", "dwell": "#b9c0cb", "bad signal": "#15181d"}
_OTHER_HOLD = "#858e9c"
_PLACES_IN_SUMMARY = 5


def summary(results: Mapping[str, Any]) -> str:
    models = results["models"]
    rows = [[m["model"], *(shown(m[key], n) for key, _, n, _ in HEADLINE)] for m in models]
    parts = [text_table(["model", *(heading for _, heading, _, _ in HEADLINE)], rows)]
    for model in models:
        lines = [printable(f"{model['model']} on {model['seconds']:.0f} s")]
        if model["classes"]:
            cells = ([row[key] for key in CLASS_COLUMNS] for row in model["classes"])
            lines.append(text_table(list(CLASS_COLUMNS.values()), cells, names=2))
        else:
            lines.append("no labels; if no gesture was meant, --idle counts every start as false")
        holds = ", ".join(f"{reason} {time:.1f} s" for reason, time in model["holds"].items())
        lines += [f"held for: {holds}", *map(printable, _differences(model))]
        parts.append("\n".join(lines))
    return "\n\n".join(parts)


def table(results: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A row for each model in all, for each of its recordings and for each label."""
    rows: list[dict[str, Any]] = []
    keys = ["seconds", *(key for key, _, _, _ in HEADLINE)]
    for model in results["models"]:
        whole = {"model": model["model"], "recording": "", "label": ""}
        for entry in (model, *model["recordings"]):
            figures = {key: entry[key] for key in keys}
            rows.append(whole | {"recording": entry.get("recording", "")} | figures)
        rows += [whole | row for row in model["classes"]]
    return rows


def page(evaluation: Evaluation) -> str:
    models = evaluation.results["models"]
    commands = (name for model in models for name in model["confusion"]["commands"])
    labels = (r["label"] for model in models for r in model["classes"] if r["role"] != "rest")
    colours = {name: colour(n) for n, name in enumerate(dict.fromkeys([*commands, *labels]))}

    def paint(outcome: Outcome) -> str:
        if outcome.moving:
            return colours.get(outcome.name, _OTHER_HOLD)
        return (
            "#fff" if outcome.name == NO_DECISION else _HOLD_COLOURS.get(outcome.name, _OTHER_HOLD)
        )

    return render(
        "evaluation.html",
        results=evaluation.results,
        headline=HEADLINE,
        class_columns=CLASS_COLUMNS,
        legend=colours | _HOLD_COLOURS | {"other hold": _OTHER_HOLD},
        timelines=[(name, t, _picture(t)) for name, t in evaluation.timelines],
        paint=paint,
    )


def _differences(model: Mapping[str, Any]) -> Iterator[str]:
    for entry in model["recordings"]:
        if found := entry["differences"]:
            yield (
                f"{entry['recording']}: {found['different']} of {found['compared']} "
                "recorded decisions differ"
            )
            for place in found["places"][:_PLACES_IN_SUMMARY]:
                yield "  {start:.2f} to {end:.2f} s: was {recorded}, now {new}".format(**place)


def _picture(timeline: Timeline) -> str:
    """The log amplitude as a PNG in base64, with a row a channel and a column a bin."""
    from matplotlib import image

    amplitudes = timeline.amplitudes()
    live = amplitudes[amplitudes > 0]
    low, high = np.percentile(live, (5, 99.5)) if len(live) else (1.0, 1.0)
    levels = np.log(np.maximum(amplitudes, low) / low) / np.log(max(high / low, 4.0))
    png = io.BytesIO()
    image.imsave(png, levels, vmin=0, vmax=1, cmap="magma", metadata={"Software": "emg_ros"})
    return base64.b64encode(png.getvalue()).decode()
