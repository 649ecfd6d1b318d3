"""The messages of other drivers: an array of numbers, with no rate, counter or unit."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from emg_ros.support.arrays import Array

FIELDS = ("data", "emg")
MYO_TYPE = "/EmgArray"
"""How the name of `ros_myo`'s message type ends, in each of its ports."""
MYO_RATE = 200.0
_WIDTH_FIELDS = ("channels", "num_channels", "n_channels", "channel_count")
_ACROSS, _ALONG = ("ch", "electrode", "sensor"), ("sample", "time")


def holds_samples(message: Any) -> bool:
    """Whether `message_samples` can read this message of a bag."""
    parts = _parts(message)
    arrays = (getattr(parts[0] if parts else message, field, None) for field in FIELDS)
    return any(isinstance(value, np.ndarray) for value in (*parts[:1], *arrays))


def message_samples(message: Any, columns: int | None = None) -> Array:
    """(time, channels): one sample, unless the message or `columns` says how wide a sample is.

    In a MultiArray's layout of two dimensions, the first is time unless the labels say otherwise.
    """
    if parts := _parts(message):
        rows = [
            p[None] if isinstance(p, np.ndarray) else message_samples(p, columns) for p in parts
        ]
        return np.concatenate(rows, dtype=np.float32)
    field = next(name for name in FIELDS if hasattr(message, name))
    values = np.asarray(getattr(message, field), dtype=np.float32)
    layout = getattr(message, "layout", None)
    if layout is not None:
        values = values[layout.data_offset :]
        sizes = [dimension.size for dimension in layout.dim]
        if len(sizes) == 2 and sizes[0] * sizes[1] == values.size:
            by_channel = is_by_channel(*(dimension.label for dimension in layout.dim))
            return values.reshape(sizes).T if by_channel else values.reshape(sizes)
    stated = (getattr(message, name, None) for name in _WIDTH_FIELDS)
    width = columns or next((count for count in stated if isinstance(count, int)), None)
    if width and values.size % width == 0:
        return values.reshape(-1, width)
    return values.reshape(1, values.size)


def is_by_channel(first: str, second: str) -> bool:
    """Whether the labels of a layout's two dimensions say (channels, time)."""
    return first.lower().startswith(_ACROSS) or second.lower().startswith(_ALONG)


def myo_columns(type_name: str, message: Any) -> int | None:
    """8 where a Myo's driver passes on the two samples of a packet as one array."""
    is_pair = type_name.endswith(MYO_TYPE) and message_samples(message).shape == (1, 16)
    return 8 if is_pair else None


def _parts(message: Any) -> list[Any]:
    """The samples of a message that has each in a field, or in a message, of its own."""
    if hasattr(message, "sample1"):
        fields = (getattr(message, f"sample{n}", None) for n in itertools.count(1))
        return list(itertools.takewhile(lambda field: field is not None, fields))
    for name in ("samples", *FIELDS):
        items = getattr(message, name, None)
        if isinstance(items, list) and items and any(hasattr(items[0], f) for f in FIELDS):
            return items
    return []


def is_myo_envelope(samples: Array) -> bool:
    """Whether (time, 8) samples are the Myo's rectified 50 Hz stream, not its signed EMG.

    The envelope is in whole numbers that never go below zero, and each channel comes close to
    zero, which a converter's codes around mid-scale do not.
    """
    samples = samples[np.isfinite(samples).all(axis=1)]
    if samples.shape[1] != 8 or len(samples) < 25 or samples.min() < 0 or (samples % 1).any():
        return False
    return bool(np.median(np.median(samples, axis=0)) < 400 and np.ptp(samples, axis=0).all())
