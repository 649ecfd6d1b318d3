"""Labels from a stream of markers."""

from __future__ import annotations

import contextlib
import time
from collections import deque
from typing import Any

import numpy as np

from emg_ros.plugin import Array, label_text, warn
from emg_ros_plugins.devices.lsl.streams import library, matching

_LOOK_EVERY = 0.5


class Markers:
    """A marker labels the samples from its own time until the next marker.

    While the stream is away there are no labels, and the EMG goes on.
    """

    def __init__(self, stream: Any, wanted: str, timeout: float) -> None:
        self._wanted, self._label = wanted, ""
        self._pending: deque[tuple[float, str]] = deque(maxlen=10_000)
        self._resolver: Any = None
        self._looked_at = 0.0
        self._inlet = library().StreamInlet(stream, recover=False)
        self._inlet.open_stream(timeout)
        self._inlet.time_correction(timeout)

    def labels(self, times: Array) -> Array:
        """Label the next samples, whose times are on this computer's LSL clock."""
        correction = self._pull()
        starts, names = [], [self._label]
        while correction is not None and self._pending:
            if self._pending[0][0] + correction > times[-1]:
                break
            stamp, self._label = self._pending.popleft()
            starts.append(stamp + correction)
            names.append(self._label)
        return np.array(names)[np.searchsorted(np.maximum.accumulate(starts), times, "right")]

    def close(self) -> None:
        if self._inlet:
            self._inlet.close_stream()
        self._inlet = self._resolver = None

    def _pull(self) -> float | None:
        """Queue the markers that have come, and return their clock's correction if it is known."""
        if self._inlet is None:
            self._look()
            return None
        try:
            values, stamps = self._inlet.pull_chunk(0.0)
            self._pending += [(t, label_text(v[0])) for t, v in zip(stamps, values, strict=True)]
            with contextlib.suppress(library().util.TimeoutError):
                return self._inlet.time_correction(0.0)
        except library().util.LostError:
            warn(f"the marker stream '{self._wanted}' has gone; samples have no label meanwhile")
            self._inlet, self._label, self._resolver = None, "", library().ContinuousResolver()
            self._pending.clear()
        return None

    def _look(self) -> None:
        if time.monotonic() - self._looked_at > _LOOK_EVERY:
            self._looked_at = time.monotonic()
            found = matching(self._resolver.results(), self._wanted)
            if len(found) == 1:
                self._inlet = library().StreamInlet(found[0], recover=False)
