"""How far a ring of evenly spaced electrodes has turned round the arm."""

from __future__ import annotations

import numpy as np
from scipy.optimize import linear_sum_assignment

from emg_ros.support.arrays import Array

RESOLUTION = 0.05
# A turn by whole channels must leave at most this share of the mismatch, or it is no turn.
CONVINCING = 0.8
# Fewer gestures look alike in a mirror.
FEWEST_TO_REVERSE = 3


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
    rotations = _rotations(ring)
    mismatch = np.array([np.var(turn(before, r, ring) - after, axis=1).sum() for r in rotations])
    if mismatch.min() >= CONVINCING * mismatch[0]:
        mismatch[np.abs(rotations) >= 0.5] = np.inf
    return round(float(rotations[mismatch.argmin()]), 2)


def turned_order(order: tuple[int, ...], whole: int, ring: int) -> tuple[int, ...]:
    """Where each of these channels' muscles lie after a turn by `whole` channels."""
    return tuple(c - c % ring + (c + whole) % ring for c in order)


def reversed_order(order: tuple[int, ...], ring: int) -> tuple[int, ...]:
    """Where each of these channels' muscles lie once each ring runs the other way."""
    return tuple(c - c % ring + -c % ring for c in order)


def is_reversed(before: Array, after: Array, ring: int) -> bool:
    """Whether a mirrored ring explains the new patterns better than any mix-up of their labels."""
    if ring < 3 or len(before) < FEWEST_TO_REVERSE:
        return False
    mirrored = before[:, list(reversed_order(tuple(range(before.shape[1])), ring))]
    as_mirrored = as_worn = np.inf
    for rotation in _rotations(ring):
        as_mirrored = min(as_mirrored, np.var(turn(mirrored, rotation, ring) - after, axis=1).sum())
        costs = np.var(turn(before, rotation, ring)[:, None] - after, axis=2)
        as_worn = min(as_worn, costs[linear_sum_assignment(costs)].sum())
    return bool(as_mirrored < CONVINCING * as_worn)


def _rotations(ring: int) -> Array:
    """Every turn within half a ring, the smallest first."""
    steps = round(ring / 2 / RESOLUTION)
    return np.array(sorted(range(1 - steps, steps + 1), key=abs)) * RESOLUTION
