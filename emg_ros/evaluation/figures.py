"""From counts to the figures of a report. docs/evaluation.md defines each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from emg_ros.evaluation.scoring import Outcome, Tally

SECOND = 1e9
MOST_ROC_POINTS = 200


class Figures:
    """Shares are in percent. A figure that the recordings cannot give is None."""

    def __init__(self, tally: Tally, gestures: Sequence[str], rest: str | None) -> None:
        self._tally = tally
        seen = {label for label, _, _ in tally.time} - {""}
        self._movements = [gesture for gesture in gestures if gesture != rest]
        self._roles = {
            "target": [gesture for gesture in self._movements if gesture in seen],
            "rest": [gesture for gesture in gestures if gesture == rest and gesture in seen],
            "untrained": sorted(seen - set(gestures)),
        }
        self._labels = [label for labels in self._roles.values() for label in labels]
        self._settled: dict[str, Counter[Outcome]] = {label: Counter() for label in self._labels}
        for (label, settled, outcome), time in tally.time.items():
            if label and settled:
                self._settled[label][outcome] += time

    def as_data(self) -> dict[str, Any]:
        return {
            **self.headline(),
            "classes": self.classes(),
            "confusion": self.confusion(),
            "holds": self.holds(),
            "roc": self.roc(),
        }

    def headline(self) -> dict[str, float | None]:
        tally, roles = self._tally, self._roles
        right, wrong, held = self._times(roles["target"])
        total = tally.time.total()
        labelled = sum(time for (label, _, _), time in tally.time.items() if label)
        false_starts = sum(count for (_, false), count in tally.starts.items() if false)
        roc = self.roc()
        return {
            "hit": _percent(right, right + wrong + held),
            "wrong": _percent(wrong, right + wrong + held),
            "leak": self._leak(roles["untrained"]),
            "rest_leak": self._leak(roles["rest"]),
            "false_starts_per_minute": _per_minute(false_starts, labelled),
            "onset_ms": self._onset(roles["target"]),
            "auc": roc["auc"] if roc else None,
            "starts_per_minute": _per_minute(tally.starts.total(), total),
            "moving": _percent(sum(t for key, t in tally.time.items() if key[2].moving), total),
            "seconds": total / SECOND,
        }

    def early_leak(self) -> float | None:
        """The leak in the first second of each untrained movement, which `leak` leaves out."""
        early = [
            (outcome.moving, time)
            for (label, settled, outcome), time in self._tally.time.items()
            if not settled and label in self._roles["untrained"]
        ]
        return _percent(sum(time for moving, time in early if moving), sum(t for _, t in early))

    def classes(self) -> list[dict[str, Any]]:
        return [
            self._class(label, role) for role, labels in self._roles.items() for label in labels
        ]

    def confusion(self) -> dict[str, Any]:
        """Seconds of each label (a row) under each command, and then under each hold."""
        reasons = sorted({o.name for row in self._settled.values() for o in row if not o.moving})
        columns = [Outcome(True, g) for g in self._movements] + [Outcome(False, r) for r in reasons]
        return {
            "labels": self._labels,
            "commands": self._movements,
            "holds": reasons,
            "seconds": [[row[c] / SECOND for c in columns] for row in self._settled.values()],
        }

    def holds(self) -> dict[str, float]:
        """Seconds of the whole recording by the reason for holding, longest first."""
        reasons: Counter[str] = Counter()
        for (_, _, outcome), time in self._tally.time.items():
            if not outcome.moving:
                reasons[outcome.name] += time
        return {reason: time / SECOND for reason, time in reasons.most_common()}

    def roc(self) -> dict[str, Any] | None:
        """The shares of trained and of untrained time that each limit on novelty accepts."""
        limits = sorted({0.0, 1.0, *(novelty for _, novelty in self._tally.novelty)})
        places = {limit: place for place, limit in enumerate(limits)}
        rows = {
            label: row
            for row, role in enumerate(("target", "untrained"))
            for label in self._roles[role]
        }
        times = np.zeros((2, len(limits)))
        for (label, novelty), time in self._tally.novelty.items():
            if label in rows:
                times[rows[label], places[novelty]] += time
        if not times.any(axis=1).all():
            return None
        trained, untrained = 100 * times.cumsum(axis=1) / times.sum(axis=1, keepdims=True)
        shown = np.unique(np.linspace(0, len(limits) - 1, MOST_ROC_POINTS).round().astype(int))
        return {
            "auc": float(np.diff(untrained) @ (trained[1:] + trained[:-1])) / 2e4,
            "trained_accepted": trained[shown].round(2).tolist(),
            "untrained_accepted": untrained[shown].round(2).tolist(),
            "at_threshold": {
                "trained_accepted": float(trained[places[1.0]]),
                "untrained_accepted": float(untrained[places[1.0]]),
            },
        }

    def _class(self, label: str, role: str) -> dict[str, Any]:
        right, wrong, held = self._times([label])
        total, target = right + wrong + held, role == "target"
        commanded = sum(row[Outcome(True, label)] for row in self._settled.values())
        return {
            "label": label,
            "role": role,
            "seconds": total / SECOND,
            "hit": _percent(right, total) if target else None,
            "wrong": _percent(wrong, total),
            "held": _percent(held, total),
            "precision": _percent(right, commanded),
            "f1": _percent(2 * right, total + commanded) if target else None,
            "onset_ms": self._onset([label]),
            "missed": self._tally.missed[label] if target else None,
            "false_starts": self._tally.starts[label, True],
        }

    def _times(self, labels: Collection[str]) -> tuple[int, int, int]:
        """Settled time under the right command, under another, and under a hold."""
        rows = [self._settled[label] for label in labels]
        right = sum(self._settled[label][Outcome(True, label)] for label in labels)
        held = sum(time for row in rows for outcome, time in row.items() if not outcome.moving)
        return right, sum(row.total() for row in rows) - right - held, held

    def _leak(self, labels: Collection[str]) -> float | None:
        _, moving, held = self._times(labels)
        return _percent(moving, moving + held)

    def _onset(self, labels: Collection[str]) -> float | None:
        delays = [delay for label, delay in self._tally.onsets.elements() if label in labels]
        return float(np.median(delays)) if delays else None


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


def _per_minute(count: int, time: float) -> float | None:
    return 60 * SECOND * count / time if time else None
