"""How far a ring of evenly spaced electrodes has turned round the arm."""

from __future__ import annotations

import numpy as np

from emg_ros.support.arrays import Array

RESOLUTION = 0.05
# A turn by whole channels must leave at most this share of the mismatch, or it is no turn.
CONVINCING = 0.8


def turn(patterns: Array, rotation: float, ring: int) -> Array:
    """Move (gestures, channels) values `rotation` channels up, within each `ring` channels.

    Fractions are interpolated by the Fourier shift theorem, which keeps peaks sharp.
    """
    spectrum = np.fft.rfft(patterns.reshape(len(patterns), -1, ring))
    phase = np.exp(-2j * np.pi * np.fft.rfftfreq(ring) * rotation)
    return np.fft.irfft(spectrum * phase, ring).reshape(patterns.shape)


def find_rotation(before: Array, after: Array, ring: int) -> float:
    """The turn, within half a ring, that best maps one set of log amplitudes onto the other.

    Both are (gestures, channels). Each gesture's overall effort is left out.
    """
    if ring < 3 or not len(before):
        return 0.0
    steps = round(ring / 2 / RESOLUTION)
    rotations = np.array(sorted(range(1 - steps, steps + 1), key=abs)) * RESOLUTION
    mismatch = np.array([np.var(turn(before, r, ring) - after, axis=1).sum() for r in rotations])
    if mismatch.min() >= CONVINCING * mismatch[0]:
        mismatch[np.abs(rotations) >= 0.5] = np.inf
    return round(float(rotations[mismatch.argmin()]), 2)


def turned_order(order: tuple[int, ...], whole: int, ring: int) -> tuple[int, ...]:
    """Where each of these channels' muscles lie after a turn by `whole` channels."""
    return tuple(c - c % ring + (c + whole) % ring for c in order)
