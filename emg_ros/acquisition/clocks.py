"""Measuring a stream's rate, and carrying stamps from the steady clock to the caller's."""

from __future__ import annotations

import itertools
import time
from collections import deque
from collections.abc import Callable

_RATE_WINDOW = 5.0
_RATE_TOLERANCE = 0.1
_CHECKED_SPANS, _SPAN = 4, 0.5
_STEP_NS = 50_000_000


class RateMeter:
    """Samples received a second, over the last few seconds. It is 0 for the first two."""

    def __init__(self) -> None:
        self.rate = 0.0
        self._total = 0
        self._marks: deque[tuple[float, int]] = deque()

    def add(self, samples: int, now: float) -> None:
        self._total += samples
        if self._marks and now - self._marks[-1][0] < 0.1:
            # The end of a burst is the moment at which the count is up to date.
            if now - self._marks[-1][0] < 0.005:
                self._marks[-1] = self._marks[-1][0], self._total
            return
        if len(self._marks) > 1:
            (start, before), (end, after) = self._marks[0], self._marks[-1]
            if end - start >= 2.0:
                self.rate = (after - before) / (end - start)
        self._marks.append((now, self._total))
        while len(self._marks) > 3 and now - self._marks[0][0] > _RATE_WINDOW:
            self._marks.popleft()


class RateCheck:
    """Finds a rate that is far from the stated one, within about two seconds.

    It must be so in each of several spans in a row: a stall or an outage spoils only one or two.
    """

    def __init__(self, stated: float, wrong: float = 0.0) -> None:
        self.wrong = wrong
        """The rate, while it is too far off; otherwise 0."""
        self._stated = stated
        self._total = 0
        self._marks: deque[tuple[float, int]] = deque(maxlen=_CHECKED_SPANS + 1)

    def add(self, samples: int, now: float) -> None:
        """Count the samples that came, with those that the device reports as lost."""
        self._total += samples
        marks = self._marks
        if marks and now - marks[-1][0] < _SPAN:
            if now - marks[-1][0] < 0.005:
                marks[-1] = marks[-1][0], self._total
            elif len(marks) > _CHECKED_SPANS:
                self._judge()
            return
        if len(marks) > _CHECKED_SPANS:
            self._judge()
        marks.append((now, self._total))

    def _judge(self) -> None:
        marks = self._marks
        rate = (marks[-1][1] - marks[0][1]) / (marks[-1][0] - marks[0][0])
        errors = [
            (after - before) / (end - start) / self._stated - 1
            for (start, before), (end, after) in itertools.pairwise(marks)
        ]
        if min(errors) > _RATE_TOLERANCE or max(errors) < -_RATE_TOLERANCE:
            self.wrong = self.wrong or rate
        elif abs(rate / self._stated - 1) < _RATE_TOLERANCE:
            self.wrong = 0.0
        marks.popleft()


class ClockBridge:
    """Converts steady time to a clock that may be slewed or stepped."""

    def __init__(self, now_ns: Callable[[], int]) -> None:
        self._now_ns = now_ns
        self._offset: int | None = None
        self._last = 0

    def stamp(self, steady_ns: int, span_ns: int) -> tuple[int, float]:
        """Convert the start of a frame. Also returns the seconds until the frame has ended.

        Stamps rise strictly, unless the clock itself is set back.
        """
        before = time.monotonic_ns()
        now = self._now_ns()
        least, most = now - time.monotonic_ns(), now - before
        previous = least if self._offset is None else self._offset
        self._offset = min(max(previous, least), most)
        stamp = min(steady_ns + self._offset, now - span_ns)
        if previous - self._offset < _STEP_NS:
            stamp = max(stamp, self._last + 1)
        self._last = stamp
        return stamp, max(0, stamp + span_ns - now) / 1e9
