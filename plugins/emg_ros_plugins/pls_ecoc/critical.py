"""Kernel-density critical values, and decoding by them."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtr, ndtri

from emg_ros.support.arrays import Array

# Predictions aim at ±1, so these are small on any data.
NARROWEST = 1e-6
# In bandwidths. Newton's method leaves about the square of its last step.
LAST_STEP = 0.01
REACH = 4.5
MOST_STEPS = 60


def upper_quantiles(values: Array, groups: Array, probability: float) -> tuple[Array, Array]:
    """The mean of each group of values, and a quantile of its Gaussian kernel density.

    `groups` numbers the values from 0, with none left out. The bandwidth is Silverman's,
    σ·(4/3n)^⅕. Newton's method runs on the log of the tail, inside a bracket that it narrows.
    """
    sizes = np.bincount(groups)
    means = np.bincount(groups, values) / sizes
    offsets = values - means[groups]
    spreads = np.sqrt(np.bincount(groups, offsets**2) / np.maximum(sizes - 1, 1))
    widths = np.maximum(spreads * (4 / 3 / sizes) ** 0.2, NARROWEST)
    offsets /= widths[groups]
    tails, z = (1 - probability) * sizes, ndtri(probability)
    # Cantelli's inequality bounds a quantile by the mean and the deviation.
    deviations = np.hypot(spreads / widths, 1)
    odds = math.sqrt(probability / (1 - probability))
    low, high, at = -deviations / odds, deviations * odds, z * deviations
    for _ in range(MOST_STEPS):
        gaps = offsets - at[groups]
        near = np.flatnonzero(gaps > -REACH)
        gaps, owners = gaps[near], groups[near]
        tail = np.bincount(owners, ndtr(gaps), len(sizes)) + 1e-100
        density = np.bincount(owners, np.exp(-0.5 * gaps**2), len(sizes)) / math.sqrt(2 * math.pi)
        low, high = np.where(tail > tails, at, low), np.where(tail > tails, high, at)
        newton = at + np.log(tail / tails) * tail / (density + 1e-200)
        previous, at = at, np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        if np.abs(at - previous).max() < LAST_STEP:
            break
    return means, means + widths * at


def critical_values(predicted: Array, truth: Array, coverage: float) -> tuple[Array, Array]:
    """The mean prediction and the critical value of each bit's −1 group and +1 group.

    `predicted` is (..., bits, rows), and `truth` the (bits, rows) of ±1. Both results are
    (..., bits, 2). The critical values are the `coverage` quantile of the −1 group, U, and the
    1 − `coverage` quantile of the +1 group, V.
    """
    shape = (*predicted.shape[:-1], 2)
    groups = np.arange(0, math.prod(shape), 2).reshape(*shape[:-1], 1) + (truth > 0)
    # Mirroring the +1 group makes both of them upper quantiles.
    mirrored = upper_quantiles((predicted * -truth).ravel(), groups.ravel(), coverage)
    means, limits = (values.reshape(shape) * (1, -1) for values in mirrored)
    return means, limits


def accepted(predicted: Array, code: Array, limits: Array) -> Array:
    """Whether every bit of each class's word is permitted, (..., classes, rows).

    A prediction permits −1 up to U and +1 above V, so it may permit both or neither.
    """
    not_minus, not_plus = predicted > limits[..., :1], predicted <= limits[..., 1:]
    minus, plus = (code < 0).astype(np.float32), (code > 0).astype(np.float32)
    return minus @ not_minus.astype(np.float32) + plus @ not_plus.astype(np.float32) == 0
