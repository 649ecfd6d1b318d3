"""Seconds from a column of dates and times, or of sample numbers that wrap around."""

from __future__ import annotations

import re
from datetime import datetime, timezone

import numpy as np

from emg_ros.plugin import Array, EmgError

_STAMP = re.compile(r"(?:(\d{4})-(\d\d)-(\d\d)[T ])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)(?:Z|[-+].*)?")


def clock_seconds(cells: Array) -> Array:
    """Read cells like `2024-01-31 12:00:00.005`. A few bad ones among them are NaN."""
    seconds = np.array([_seconds(cell.strip()) for cell in cells])
    bad = [cell for cell in cells[np.isnan(seconds)] if cell.strip()]
    if 2 * len(bad) > len(cells):
        raise EmgError(
            f"the time '{bad[0][:40]}' is neither a number nor like 2024-01-31 12:00:00.005; "
            "give --time-column none and --rate"
        )
    return seconds


def _seconds(cell: str) -> float:
    found = _STAMP.fullmatch(cell)
    if not found:
        return np.nan
    year, month, day, hours, minutes, seconds = found.groups()
    try:
        date = datetime(int(year or 1970), int(month or 1), int(day or 1), tzinfo=timezone.utc)
    except ValueError:
        return np.nan
    clock = 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
    return date.timestamp() + clock


class SampleCounter:
    """A device's count of its samples, which shows each lost one where stamps of arrival cannot."""

    def __init__(self, step: float, rate: float) -> None:
        self._step, self._rate = step, rate
        self._lowest, self._highest = np.inf, -np.inf
        self._previous, self._total = np.nan, 0.0

    @classmethod
    def of(cls, first: Array, rate: float) -> SampleCounter | None:
        """None unless the `first` values do count."""
        steps = np.diff(first[np.isfinite(first)])
        step = float(np.median(steps)) if len(steps) else 0.0
        return cls(step, rate) if step > 0 and np.mean(steps == step) > 0.85 else None

    def seconds(self, counts: Array) -> Array:
        seconds, known = np.full(len(counts), np.nan), np.isfinite(counts)
        if known.any():
            values = counts[known]
            self._lowest = min(self._lowest, values.min())
            self._highest = max(self._highest, values.max())
            steps = np.nan_to_num(np.diff(values, prepend=self._previous))
            steps[steps < 0] += self._highest - self._lowest + self._step
            totals = self._total + np.cumsum(steps)
            self._previous, self._total = values[-1], totals[-1]
            seconds[known] = totals / self._step / self._rate
        return seconds
