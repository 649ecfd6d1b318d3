"""Onset segmentation: choosing the one window that holds a burst of activity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from emg_ros.signal.profile import SignalProfile
from emg_ros.signal.windows import Window
from emg_ros.support.errors import EmgError

# A shorter stretch above the threshold is a twitch, and a shorter one below it is a dip.
SHORTEST_BURST_SECONDS = 0.25
SHORTEST_PAUSE_SECONDS = 0.2


@dataclass(frozen=True)
class BurstSettings:
    align: Literal["onset", "peak"] = "onset"
    """The window begins at the burst's onset, or is centred on its peak."""
    threshold: float = 0.6
    """Where the loudest channel counts as active: from 0, the training signal's noise floor, to 1,
    its peak, on a logarithmic scale. On a Myo, 0.6 is near Mendes Junior's fifth of the peak."""
    hold_ms: float = 500.0
    """How long a burst's decision stands. The gate's dwell takes the first part of it."""

    def __post_init__(self) -> None:
        if not 0 < self.threshold < 1:
            raise EmgError(f"threshold must lie between 0 and 1, not {self.threshold:g}")
        if not 150 <= self.hold_ms <= 2000:
            raise EmgError(f"hold_ms must be from 150 to 2000, not {self.hold_ms:g}")

    def level(self, profile: SignalProfile) -> float:
        """The threshold as an amplitude."""
        return float(profile.noise_floor ** (1 - self.threshold) * profile.peak**self.threshold)


class BurstDetector:
    """Follows the amplitude step by step. A burst is due once, and the next needs a pause first."""

    def __init__(
        self, settings: BurstSettings, profile: SignalProfile, rate: float, length: int, step: int
    ) -> None:
        self._level = settings.level(profile)
        self._on_peak = settings.align == "peak"
        self._length, self._step = length, step
        self._shortest = min(SHORTEST_BURST_SECONDS * rate, length / 2)
        self._pause = SHORTEST_PAUSE_SECONDS * rate
        self.peak = Window(0, None, b"", np.empty(0))
        """The step at which the latest burst was loudest."""
        self._reset()

    def _reset(self) -> None:
        self._due: int | None = None
        self._spent = False
        self._loudest = 0.0
        self._active = self._quiet = 0

    def is_due(self, window: Window) -> bool:
        """Whether the stream's next window is a burst's. A fault drops the burst under way."""
        if window.samples is None:
            self._reset()
            return False
        sample, loudest = window.sample, float(window.amplitude.max())
        active = loudest > self._level
        self._quiet = 0 if active else self._quiet + self._step
        if self._quiet >= self._pause and (self._spent or self._active < self._shortest):
            self._reset()
        if self._spent:
            return False
        if active:
            self._active += self._step
            if self._due is None:
                self._due = sample - self._step + self._length
            if loudest > self._loudest:
                self._loudest, self.peak = loudest, window
                self._due = sample + self._length // 2 if self._on_peak else self._due
        self._spent = self._due is not None and sample >= self._due
        return self._spent and self._active >= self._shortest
