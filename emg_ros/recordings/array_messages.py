"""The messages of other drivers: an array of numbers, with no rate, counter or unit."""

from __future__ import annotations

from typing import Any

import numpy as np

from emg_ros.support.arrays import Array

FIELDS = ("data", "emg")
MYO_TYPE = "/EmgArray"
"""How the name of `ros_myo`'s message type ends, in each of its ports."""
MYO_RATE = 200.0


def message_samples(message: Any) -> Array:
    """(time, channels): one sample, unless a MultiArray's layout has two dimensions.

    The first dimension is time, unless its label says channels.
    """
    field = next(name for name in FIELDS if hasattr(message, name))
    values = np.asarray(getattr(message, field), dtype=np.float32)
    layout = getattr(message, "layout", None)
    if layout is not None:
        values = values[layout.data_offset :]
        sizes = [dimension.size for dimension in layout.dim]
        if len(sizes) == 2 and sizes[0] * sizes[1] == values.size:
            values = values.reshape(sizes)
            return values.T if layout.dim[0].label.lower().startswith("ch") else values
    return values.reshape(1, values.size)


def is_myo_envelope(samples: Array) -> bool:
    """Whether (time, 8) samples are the Myo's rectified 50 Hz stream, not its signed EMG.

    The envelope is in whole numbers that never go below zero, and each channel comes close to
    zero, which a converter's codes around mid-scale do not.
    """
    samples = samples[np.isfinite(samples).all(axis=1)]
    if samples.shape[1] != 8 or len(samples) < 25 or samples.min() < 0 or (samples % 1).any():
        return False
    return bool(np.median(np.median(samples, axis=0)) < 400 and np.ptp(samples, axis=0).all())
