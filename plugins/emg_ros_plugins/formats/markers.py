"""Labels that are written only on the row where they start."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, stretch_starts, warn

_RAREST_IDLE = 0.8


class Markers:
    """Makes each last until the next, in a column whose first entries stand alone."""

    def __init__(self, where: object, role: str) -> None:
        self._where, self._role = where, role
        self._idle: str | None = None
        """What stands between the markers, once the column is known to hold markers."""
        self._judged = False
        self._last = ""

    def extend(self, texts: Array) -> Array:
        """Take the column's next (rows,) texts."""
        if not self._judged:
            self._judge(texts)
        if self._idle is None:
            return texts
        marked = (texts != self._idle) & (texts != "")
        extended = np.concatenate([[self._last], texts[marked]])[np.cumsum(marked)]
        self._last = str(extended[-1])
        return extended

    def _judge(self, texts: Array) -> None:
        idle = "" if np.mean(texts == "") >= np.mean(texts == "0") else "0"
        starts = stretch_starts(texts)
        marked = (texts[starts] != idle) & (texts[starts] != "")
        # A stretch that the block's end cuts off says nothing of its length, if that is 1.
        lengths = np.diff(starts, append=len(texts))[marked & (starts < len(texts) - 1)]
        if not len(lengths):
            self._last = str(texts[-1]) if texts[-1] != idle else ""
            return
        self._judged = True
        if np.mean(lengths == 1) > 0.5 and np.mean(texts == idle) >= _RAREST_IDLE:
            self._idle = idle
            warn(
                f"{self._where}: a {self._role} stands only where it starts, "
                "and is taken to last until the next"
            )
