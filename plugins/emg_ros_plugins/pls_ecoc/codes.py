"""Dense random error-correcting output codes."""

from __future__ import annotations

import itertools

import numpy as np

from emg_ros import EmgError
from emg_ros.support.arrays import Array

TRIALS = 10_000
# Beyond this, a code word no longer fits one 64-bit integer.
MOST_CLASSES = 63


def dense_random_code(classes: int, random: np.random.Generator, trials: int = TRIALS) -> Array:
    """A (classes, columns) matrix of ±1, by the rule of MATLAB's `designecoc`.

    Of `trials` draws with 10·(⌊log₂ K⌋ + 1) columns, the one whose two closest rows differ most
    is kept. Then the columns go that have one sign, or that repeat or mirror another.
    """
    if not 2 <= classes <= MOST_CLASSES:
        raise EmgError(f"pls_ecoc takes from 2 to {MOST_CLASSES} gestures, not {classes}")
    length = 10 * classes.bit_length()
    words = random.integers(2**length, size=(classes, trials), dtype=np.uint64)
    closest = np.full(trials, length, dtype=np.uint8)
    for first, second in itertools.combinations(words, 2):
        np.minimum(closest, count_ones(first ^ second), out=closest)
    chosen = words[:, closest.argmax()].astype(np.int64)
    # With the first class's bits all cleared, mirrored columns are equal and useless ones are 0.
    differs = (chosen ^ chosen[0])[:, None] >> np.arange(length) & 1
    columns = sorted({column for column in zip(*differs.tolist(), strict=True) if any(column)})
    return 1 - 2 * np.array(columns, dtype=np.int8).T


def count_ones(words: Array) -> Array:
    """The set bits of each 64-bit word."""
    if hasattr(np, "bitwise_count"):
        return np.bitwise_count(words)
    # Before NumPy 2: add neighbouring bits, then pairs, then nibbles, then all eight bytes.
    words = words - (words >> 1 & 0x5555555555555555)
    words = (words & 0x3333333333333333) + (words >> 2 & 0x3333333333333333)
    words = (words + (words >> 4)) & 0x0F0F0F0F0F0F0F0F
    return (words * 0x0101010101010101 >> 56).astype(np.uint8)
