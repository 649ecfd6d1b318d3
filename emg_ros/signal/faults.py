"""Electrode and link faults, for rehearsing and for testing the signal checks."""

from __future__ import annotations

import numpy as np

from emg_ros.support.arrays import Array
from emg_ros.support.options import unknown_name

FAULTS = ("flat", "dead", "railed", "non-finite", "frozen", "noise", "hum", "lost")


class Fault:
    """Spoils a stream from now on. Frozen values, noise and loss strike every channel."""

    def __init__(self, kind: str, rate: float, full_scale: float, channel: int = 0) -> None:
        if kind not in FAULTS:
            raise unknown_name("fault", kind, FAULTS)
        self.kind = kind
        self._rate, self._full_scale, self._channel = rate, full_scale, channel
        self._random = np.random.default_rng(0)
        self._count = 0
        self._first: Array | None = None

    def spoil(self, samples: Array) -> Array:
        """Return the next (time, channels) samples with the fault in them."""
        spoiled = samples.astype(np.float32)
        one, scale = spoiled[:, self._channel], self._full_scale
        time = (self._count + np.arange(len(samples))) / self._rate
        self._count += len(samples)
        if self._first is None:
            self._first = samples[0].copy()
        match self.kind:
            case "flat":
                one[:] = 0
            case "dead":
                one[:] = self._random.normal(0, scale * 1e-5, len(one))
            case "railed":
                one[:] = scale
            case "non-finite":
                one[:] = np.inf
            case "frozen":
                spoiled[:] = self._first
            case "noise":
                spoiled[:] = self._random.uniform(-scale, scale, spoiled.shape)
            case "hum":
                one[:] = np.clip(one + scale * np.sin(2 * np.pi * 50 * time + 0.5), -scale, scale)
            case "lost":
                spoiled[:] = np.nan
        return spoiled
