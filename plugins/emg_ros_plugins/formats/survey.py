"""What the first rows tell of columns that their names do not: clocks, and slower sensors."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from emg_ros.plugin import (
    RATE_TOLERANCE,
    Array,
    EmgError,
    as_ranges,
    listing,
    parse_unit,
    split_unit,
    warn,
)
from emg_ros_plugins.formats.columns import Roles, behaviour, is_named_emg
from emg_ros_plugins.formats.table import Table

_QUICK_ROWS = 300


class Survey:
    """The numbers at the start of a table."""

    def __init__(self, table: Table, names: Sequence[str]) -> None:
        self._path, self._names, self._numeric = table.path, names, table.numeric
        columns = range(len(table.numeric))
        self.values = table.values(columns, _QUICK_ROWS)
        if np.isnan(self.values[:, table.numeric]).any():
            self.values = table.values(columns)  # A slow sensor shows only in many rows.
        self._filled = np.isfinite(self.values)

    def narrow(self, roles: Roles, row_rate: float | None, given: float | None) -> list[int]:
        """The channels that are no clock and not empty, and have the rate of the EMG."""
        kept = roles.channels
        sure = [n for n in kept if is_named_emg(self._names[n]) or self._has_unit(n)]
        if any(self._names):
            kept = [n for n in kept if n in sure or not self._is_clock(n)] or kept
        present = [n for n in kept if self._filled[:, n].any()]
        if not present:
            return kept
        by_step: dict[float, list[int]] = {}
        for column in present:
            by_step.setdefault(self.step([column]), []).append(column)
        # Where EMG has rows of its own, every column skips some.
        groups = {step: group for step, group in by_step.items() if set(group) & set(sure)}
        groups = groups or {min(by_step): by_step[min(by_step)]}
        chosen = self._choose(groups, row_rate, given)
        self._check_together(chosen)
        empty = [n for n in kept if n not in present]
        # Among the channels, an empty column is an unplugged one; after them, room for notes.
        unplugged = [n for n in empty if n in sure or chosen[0] < n < chosen[-1]]
        if unused := [n for n in empty if n not in unplugged]:
            warn(f"{self._path}: column {listing(self._names, unused)} starts with no value at all")
        self._warn_of_smooth([n for n in chosen if n not in sure], chosen)
        return sorted(chosen + unplugged)

    def step(self, columns: Sequence[int]) -> float:
        """Once in how many rows these columns have values, if that is their pace and no loss."""
        filled = np.asarray(self._filled[:, columns].any(axis=1))
        rows = np.flatnonzero(filled)
        steps = np.diff(rows)
        if len(rows) < 10:
            is_rare = len(filled) > 20 * len(rows) > 0 and (steps > 1).all()
            return round(len(filled) / len(rows)) if is_rare else 1.0
        is_even = np.mean(abs(steps - np.median(steps)) <= 1) > 0.9 and np.mean(steps > 1) > 0.45
        if not is_even and np.median(steps) < 3:
            return 1.0
        return float(f"{steps[steps <= np.median(steps) + 1].mean():.2g}")

    def other_sensors(self, roles: Roles) -> list[int]:
        """The columns that are filled on rows of their own, between those of the channels."""
        ours = self._filled[:, roles.channels].any(axis=1)
        taken = {*roles.channels, roles.time, roles.label, roles.repetition}
        return [
            column
            for column, filled in enumerate(self._filled.T)
            if column not in taken and self._numeric[column] and ours.any()
            if filled[~ours].sum() >= 2 and filled[ours].mean() < 0.5
        ]

    def _has_unit(self, column: int) -> bool:
        return bool(parse_unit(split_unit(self._names[column])[1]))

    def _column(self, column: int) -> Array:
        return self.values[self._filled[:, column], column]

    def _is_clock(self, column: int) -> bool:
        return behaviour(self._column(column)) == "time"

    def _choose(
        self, groups: dict[float, list[int]], row_rate: float | None, given: float | None
    ) -> list[int]:
        if len(groups) == 1:
            return next(iter(groups.values()))
        choices = []
        for step, group in groups.items():
            choice = f"--channels {as_ranges(group)}"
            if row_rate and given and abs(row_rate / step / given - 1) <= 3 * RATE_TOLERANCE:
                return group
            choices.append(f"--rate {row_rate / step:.4g} ({choice})" if row_rate else choice)
        raise EmgError(
            f"the channels have {len(groups)} different rates; choose {' or '.join(choices)}"
        )

    def _check_together(self, channels: list[int]) -> None:
        """Sensors that take turns have the same pace, but never share a row."""
        first = self._filled[:, channels[0]]
        apart = [n for n in channels if not self._filled[first, n].any()]
        if apart and first.sum() >= 10:
            together = as_ranges(n for n in channels if n not in apart)
            raise EmgError(
                "its rows belong to different sensors; "
                f"choose --channels {together} or --channels {as_ranges(apart)}"
            )

    def _warn_of_smooth(self, doubtful: list[int], channels: list[int]) -> None:
        def roughness(column: int) -> float:
            values = self._column(column)
            with np.errstate(all="ignore"):
                return np.diff(values).var() / values.var() if len(values) >= 100 else np.nan

        smooth = [n for n in doubtful if roughness(n) < 0.05]
        if smooth and any(roughness(n) > 0.5 for n in channels):
            warn(
                f"{self._path}: column {listing(self._names, smooth)} changes slowly, unlike the "
                "others, but is read as EMG; --channels chooses"
            )
