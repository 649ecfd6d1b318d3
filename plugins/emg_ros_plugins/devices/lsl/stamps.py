"""What a stream's time stamps say about lost samples."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array


class StampGrid:
    """Finds losses in stamps that a device has counted out.

    Most programs stamp each chunk as they send it, and then a long step is only lateness. So a
    step counts as a loss only after half a second in which every step was a whole period.
    """

    def __init__(self, rate: float) -> None:
        self._period, self._needed = 1 / rate, rate / 2
        self._previous, self._usual, self._even = np.nan, np.nan, 0

    def lost_before(self, stamps: Array) -> Array:
        lost = np.zeros(len(stamps), dtype=int)
        for index, step in enumerate(np.diff(stamps, prepend=self._previous).tolist()):
            periods = step / self._usual
            if abs(periods - 1) < 0.002:
                self._even += 1
            elif (
                self._even >= self._needed
                and periods > 1.5
                and abs(periods - round(periods)) < 0.05
            ):
                lost[index] = round(periods) - 1
            else:
                self._even = 0
                self._usual = step if abs(step / self._period - 1) < 0.1 else self._period
        self._previous = stamps[-1]
        return lost
