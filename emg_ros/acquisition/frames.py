"""Numbering and stamping samples by count, although they arrive late and in bursts."""

from __future__ import annotations

import math

import numpy as np

from emg_ros.contracts import Chunk, Frame, StreamInfo

_DRIFT_WINDOW = 1.0
_MAX_SLEW = 0.05
_SETTLING = 0.15
"""How long late samples may fail to catch up before the lag is put down to loss."""
_PROGRESS = 0.01


class Framer:
    """Turns the chunks of one connection into frames. Times are seconds of a steady clock.

    A sample's time is the one before it plus a period. The least delayed chunk of each second
    shows how far the device's clock has drifted, and the next second makes that up. A chunk
    that comes later than `max_lag` waits: either more follow and catch up, or samples were lost
    before it.
    """

    def __init__(self, info: StreamInfo, first_sample: int, max_age: float) -> None:
        self.next_sample = first_sample
        self.lost = 0
        self.dropped = 0
        self._info = info
        self._period = 1 / (info.rate * info.speed)
        self._max_lag = math.inf if info.max_lag is None else info.max_lag
        self._max_age = math.inf if info.max_lag is None else max_age
        self._due = math.nan  # When the sample after all those seen is taken.
        self._waiting: list[Chunk] = []
        self._waiting_lag = math.inf
        self._progress_at = self._progress_lag = 0.0
        self._window_start = 0.0
        self._window_lag = math.inf
        self._drift = 0.0

    def push(self, chunk: Chunk, now: float) -> list[Frame]:
        """Take a chunk that arrived at `now`, and return the frames that are certain."""
        span = (chunk.lost + len(chunk.samples)) * self._period
        if math.isnan(self._due):
            self._due, self._window_start = now + self._period, now
        else:
            slew = min(self._drift, _MAX_SLEW * span)
            self._drift -= slew
            self._due += span + slew
        lag = now - (self._due - self._period)
        self._waiting.append(chunk)
        if lag > self._max_lag:
            if len(self._waiting) == 1 or lag < self._progress_lag - _PROGRESS:
                self._progress_at, self._progress_lag = now, lag
            self._waiting_lag = min(self._waiting_lag, lag)
            if now - self._progress_at < _SETTLING:
                return []
            unseen = max(1, round(self._waiting_lag / self._period))
            self.lost += unseen
            self.next_sample += unseen
            self._due += self._waiting_lag
            lag -= self._waiting_lag
            self._drift = 0.0
        self._follow_clock(lag, now)
        return self.flush(now)

    def flush(self, now: float) -> list[Frame]:
        """Return whatever is waiting."""
        chunks, self._waiting, self._waiting_lag = self._waiting, [], math.inf
        taken = self._due - self._period * sum(c.lost + len(c.samples) for c in chunks)
        frames = []
        for chunk in chunks:
            taken += chunk.lost * self._period
            count = len(chunk.samples)
            stale = math.ceil(min(max((now - self._max_age - taken) / self._period, 0), count))
            self.lost += chunk.lost
            self.dropped += stale
            self.next_sample += chunk.lost + count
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
            taken += count * self._period
        return frames

    def _follow_clock(self, lag: float, now: float) -> None:
        if lag < 0:  # No sample arrives before it is taken.
            self._due += lag
            self._drift = 0.0
        self._window_lag = min(self._window_lag, max(lag - self._drift, 0.0))
        if now - self._window_start >= _DRIFT_WINDOW:
            self._drift += self._window_lag
            self._window_start, self._window_lag = now, math.inf
