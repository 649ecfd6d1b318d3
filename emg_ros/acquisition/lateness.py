"""Telling late samples from lost ones, on a link that has no counter."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np

# A lag is put down to loss once lag × time reaches this: 40 ms after 1 s, and 80 ms after 0.5 s.
# Real Myo arrivals that catch up again stay well under it.
_PROOF = 0.04
_SOONEST, _LATEST = 0.25, 1.2
_CATCHING_UP = 0.01
_CLOCK_ERROR = 0.12
# On a link that has kept time to within _EVEN, a step that lasts for _GLANCE is proof enough.
_EVEN, _GLANCE = 0.005, 0.035
_USUAL_SECONDS = 1.0


class Step(NamedTuple):
    """A lag that has come to stay."""

    since: float
    """When the first chunk with this lag came."""
    lag: float
    lost: bool
    """It came at once, as after a loss. Otherwise it has crept up, as with a slow clock."""


class Lateness:
    """Watches the lags of chunks. Late samples catch up, and after a loss they never do."""

    def __init__(self, max_lag: float, unit: float) -> None:
        """An unseen loss lasts for a multiple of `unit` seconds."""
        self._max_lag, self._unit = max_lag, unit
        self._usual: deque[tuple[float, float]] = deque()
        self._late: list[tuple[float, float]] = []

    @property
    def late(self) -> bool:
        return bool(self._late)

    def add(self, time: float, lag: float) -> Step | None:
        if lag <= self._max_lag:
            self._usual.extend([*self._late, (time, lag)])
            self._late = []
            while time - self._usual[0][0] > _USUAL_SECONDS:
                self._usual.popleft()
            return None
        self._late.append((time, lag))
        step = self._step()
        if step:
            self._late = []
        return step

    def looks_like_a_loss(self) -> bool:
        """Whether a link that kept time has stepped back, and keeps time again."""
        if not self._late or len(self._usual) < 10:
            return False
        lags = [lag for _, lag in self._late]
        step = min(lags)
        # The larger the step, the more of a busy computer's hiccups it stands out from.
        even = max(_EVEN, step / 6)
        return (
            abs(step - round(step / self._unit) * self._unit) <= max(_EVEN, self._unit / 8)
            and min(lags[:2]) - step <= _EVEN / 2
            and max(lags) - step <= even
            and sum(lag > even for _, lag in self._usual) < len(self._usual) / 10
        )

    def _step(self) -> Step | None:
        times, lags = np.array(self._late).T
        lasted = times[-1] - times
        if lasted[0] >= _GLANCE and len(lags) > 2 and self.looks_like_a_loss():
            return Step(times[0], lags.min(), lost=True)
        floors = np.minimum.accumulate(lags[::-1])[::-1]
        start = int(np.argmax(floors * lasted))
        if lasted[start] < min(max(_PROOF / floors[start], _SOONEST), _LATEST):
            return None
        earlier = lags[start:][lasted[start:] >= lasted[start] / 2]
        # A clock that is not yet learnt also makes a lag shrink, but slowly.
        if earlier.min() - floors[start] > _CATCHING_UP + _CLOCK_ERROR * lasted[start] / 2:
            return None
        before = min((lag for _, lag in self._usual), default=0.0)
        return Step(times[start], floors[start], lost=floors[start] - before > self._max_lag)
