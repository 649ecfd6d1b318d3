"""Numbering and stamping samples by count, although they arrive late and in bursts."""

from __future__ import annotations

import dataclasses
import math

import numpy as np

from emg_ros.acquisition.lateness import Lateness, Step
from emg_ros.acquisition.sample_clock import SampleClock
from emg_ros.contracts import Chunk, Frame, StreamInfo

_MAX_SLEW = 0.05
_LONGEST_SLEWED = 0.05
_TOO_LATE = 0.18
"""The gate refuses what is later than this, so it may as well wait for a verdict."""
_RELEARN_SECONDS = 2.0


class Framer:
    """Turns the chunks of one connection into frames. Times are seconds of a steady clock.

    Stamps follow the device's clock, and late samples are passed on at once. A lag above
    `max_lag` that never goes away is a loss that the protocol did not show. It is placed before
    the samples that are still here, so with no `max_age`, as in a recording, late ones wait.
    """

    def __init__(self, info: StreamInfo, first_sample: int, max_age: float) -> None:
        self.next_sample = first_sample
        self.lost = 0
        self.dropped = 0
        self._info = info
        self._period = 1 / (info.rate * info.speed)
        self._max_age = math.inf if info.max_lag is None else max_age
        self._clock = SampleClock(self._period)
        max_lag = math.inf if info.max_lag is None else info.max_lag
        self._lateness = Lateness(max_lag, info.loss_unit * self._period)
        self._newest = first_sample - 1
        self._taken = -math.inf  # When the last sample that was passed on was taken.
        self._waiting: list[tuple[Chunk, float]] = []

    def push(self, chunk: Chunk, now: float) -> list[Frame]:
        """Take a chunk that arrived at `now`, and return the frames that need not wait."""
        if not chunk.lost + len(chunk.samples):
            return []
        seen = now if chunk.taken is None else min(chunk.taken, now)
        self._newest += chunk.lost + len(chunk.samples)
        self._waiting.append((chunk, seen))
        lag = self._clock.observe(self._newest, seen)
        if step := self._lateness.add(seen, lag):
            self._account_for(step, seen)
        elif self._lateness.late and (
            lag > _TOO_LATE or self._max_age == math.inf or self._lateness.looks_like_a_loss()
        ):
            return []
        return self.flush(now)

    def flush(self, now: float) -> list[Frame]:
        """Return whatever is waiting."""
        waiting, self._waiting = self._waiting, []
        frames = []
        for chunk, seen in waiting:
            count = len(chunk.samples)
            self.lost += chunk.lost
            self.next_sample += chunk.lost + count
            taken = self._advance(chunk.lost + count, seen) - (count - 1) * self._period
            stale = math.ceil(min(max((now - self._max_age - taken) / self._period, 0), count))
            self.dropped += stale
            if stale < count:
                frames.append(
                    Frame(
                        np.asarray(chunk.samples[stale:], dtype=np.float32, order="C"),
                        self.next_sample - count + stale,
                        round((taken + stale * self._period) * 1e9),
                        self._info,
                        None if chunk.labels is None else chunk.labels[stale:],
                    )
                )
        return frames

    def _advance(self, count: int, seen: float) -> float:
        """When the last of `count` more samples was taken. A new fit of the clock shows gently."""
        span = count * self._clock.period
        fitted = self._clock.time_of(self.next_sample - 1)
        error = fitted - self._taken - span
        if abs(error) < _LONGEST_SLEWED:
            fitted += min(max(error, -_MAX_SLEW * span), _MAX_SLEW * span) - error
        self._taken = min(fitted, seen)  # No sample arrives before it is taken.
        return self._taken

    def _account_for(self, step: Step, seen: float) -> None:
        if not step.lost:
            self._clock.forget(before=seen - _RELEARN_SECONDS)
            return
        # The late arrivals may have tilted the line, and so have hidden a part of the lag.
        tilted = self._clock.time_of(self._newest)
        self._clock.forget(since=step.since)
        lag = step.lag + tilted - self._clock.time_of(self._newest)
        unit = self._info.loss_unit
        # Even the most punctual chunk was a little late, so this rounds down more than up.
        unseen = unit * max(1, int(lag / (unit * self._clock.period) + 0.35))
        self._newest += unseen
        place = next(i for i, (_, time) in enumerate(self._waiting) if time >= step.since)
        chunk, time = self._waiting[place]
        self._waiting[place] = dataclasses.replace(chunk, lost=chunk.lost + unseen), time
