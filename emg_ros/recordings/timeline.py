"""Finding the rate and the gaps of a recording from its time stamps."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

import numpy as np

from emg_ros.recordings.choices import RATE_TOLERANCE, settle_rate, warn
from emg_ros.recordings.limits import MAX_GAP_SECONDS, block_rows
from emg_ros.recordings.recording import SEAM, Recording
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError

_ARRIVAL_PAUSE = 0.3
"""Stamps taken on arrival come in bursts, so only a longer pause than this is a gap."""
_ARRIVAL_TOLERANCE = 0.05


class Timeline:
    """The rate that stamps in seconds show, and the samples that they show to be missing.

    Stamps are either on a grid, where each skipped step is a missing sample, or say when the
    samples arrived, and then give only the mean rate and the long pauses.
    """

    def __init__(
        self,
        first: Array,
        given: float | None,
        nominal: float | None = None,
        name: str = "",
        arrivals: bool = False,
    ) -> None:
        """Judge from the `first` stamps, unless they are known to be `arrivals`.

        `nominal` is the rate that the device is known to have.
        """
        self._name = name
        self._previous = np.nan
        self._unstamped = 0
        steps = np.diff(first)
        steps = steps[steps >= 0]
        self._on_grid = False
        if not steps.any():
            self.rate = settle_rate(nominal, given)
            return
        multiples = steps / _typical(steps)
        counts = np.rint(multiples)
        self._on_grid = not arrivals and bool(
            np.mean((counts >= 1) & (abs(multiples - counts) < 0.3)) > 0.995
        )
        usual = steps[steps < max(_ARRIVAL_PAUSE, 3 * _typical(steps))]
        ticks = np.flatnonzero(usual)
        # Where stamps repeat, the first and the last burst may be cut short.
        whole = usual[ticks[0] : ticks[-1]] if 1 < len(ticks) < len(usual) else usual
        mean_rate = _rounded(whole)
        if self._on_grid and nominal and not _differ(nominal, _rounded(steps[counts == 1])):
            self.rate = settle_rate(nominal, given)
        elif self._on_grid and not nominal:
            grid_rate = _rounded(steps[counts == 1])
            if given and _differ(given, grid_rate) and not _differ(given, mean_rate):
                warn(f"{name}: its time column has holes, which --rate {given:g} closes")
                self._on_grid, self.rate = False, given
            else:
                self.rate = settle_rate(grid_rate, given)
                if np.mean(counts == 2) > RATE_TOLERANCE:
                    warn(
                        f"{name}: its time column has many holes, which become gaps; "
                        f"if the stamps are only rounded, give --rate {mean_rate:g}"
                    )
        elif nominal:
            self._on_grid, self.rate = False, settle_rate(nominal, given)
            if _differ(nominal, mean_rate, _ARRIVAL_TOLERANCE):
                warn(
                    f"{name}: {mean_rate:.0f} samples a second arrived from a {nominal:g} Hz "
                    "device, and the stamps do not show where the others were lost"
                )
        else:
            agrees = given and not _differ(given, mean_rate, _ARRIVAL_TOLERANCE)
            self.rate = given if given and agrees else settle_rate(mean_rate, given)

    def open_gaps(self, block: Recording, stamps: Array) -> Iterator[Recording]:
        """The next block with its gaps, and with a seam wherever time runs backwards."""
        return with_gaps(block, *self._breaks(stamps))

    def missing_before(self, stamps: Array) -> Array:
        """Count the samples missing before each of the next stamps, which may hold NaN."""
        return self._breaks(stamps)[0]

    def _breaks(self, stamps: Array) -> tuple[Array, Array]:
        missing, seams = np.zeros(len(stamps), dtype=np.int64), np.zeros(len(stamps), dtype=bool)
        known = np.flatnonzero(np.isfinite(stamps))
        if not len(known):
            self._unstamped += len(stamps)
            return missing, seams
        steps = np.diff(stamps[known], prepend=self._previous)
        rows = np.diff(known, prepend=-1 - self._unstamped)
        self._previous, self._unstamped = stamps[known[-1]], len(stamps) - 1 - int(known[-1])
        pause = 0.0 if self._on_grid else max(_ARRIVAL_PAUSE, 3 / self.rate)
        skipped = np.where(steps > pause, np.maximum(np.rint(steps * self.rate) - rows, 0), 0)
        if (steps < -pause).any():
            warn(f"{self._name}: time runs backwards; each such place becomes a gap")
            skipped[steps < -pause] = 1
        missing[known], seams[known] = np.minimum(skipped, 2**53), steps < -pause
        return missing, seams


def spread(stamps: Array, sizes: Array) -> Array:
    """A stamp for each sample, from those of messages that hold `sizes` samples each."""
    steps = np.diff(stamps, prepend=np.nan)
    periods = np.zeros(len(stamps))
    if (steps > 0).any():
        usual = (steps >= 0) & (steps < max(_ARRIVAL_PAUSE, 3 * _typical(steps)))
        periods = np.where(usual, steps / sizes, steps[usual].sum() / sizes[usual].sum())
    later = np.repeat(np.cumsum(sizes), sizes) - 1 - np.arange(sizes.sum())
    return np.repeat(stamps, sizes) - later * np.repeat(periods, sizes)


def _typical(steps: Array) -> float:
    return float(np.quantile(steps[steps > 0], 0.5, method="lower"))


def _differ(rate: float, other: float, tolerance: float = RATE_TOLERANCE) -> bool:
    return abs(rate / other - 1) > tolerance


def _rounded(steps: Array) -> float:
    """The mean rate, with no more digits than the stamps can vouch for."""
    rate = len(steps) / float(steps.sum())
    doubt = rate * max(float(np.ptp(steps) / steps.sum()), 1e-9)
    return next((r for d in range(6) if abs((r := round(rate, d)) - rate) <= doubt and r), rate)


def with_gaps(block: Recording, missing: Array, seams: Array | None = None) -> Iterator[Recording]:
    """Put `missing[i]` rows of NaN before sample i, or of `SEAM` where `seams[i]` is true.

    They keep its label and its repetition.
    """
    if not missing.any():
        yield block
        return
    longest = max(1, round(MAX_GAP_SECONDS * block.rate))
    if missing.max() > longest:
        warn(f"{block.name}: gaps of more than {MAX_GAP_SECONDS:g} s are shortened to that")
    places = np.cumsum(np.minimum(missing, longest) + 1) - 1
    total, rows = int(places[-1]) + 1, block_rows(block.channels)
    if total > 1000 * len(places) + 10 * longest:
        raise EmgError("by its time stamps, over 99.9 % of the samples are missing")
    for start in range(0, total, rows):
        wanted = np.arange(start, min(start + rows, total))
        source = np.searchsorted(places, wanted)
        samples = block.samples[source]
        absent = places[source] != wanted
        samples[absent] = np.nan
        if seams is not None:
            samples[absent & seams[source]] = SEAM
        yield dataclasses.replace(
            block,
            samples=samples,
            labels=None if block.labels is None else block.labels[source],
            repetitions=None if block.repetitions is None else block.repetitions[source],
        )
