"""Features of how well a signal's past predicts it."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, EmgError, Windows, row_products


def ar(windows: Windows, order: int = 4) -> Array:
    """Autoregressive coefficients of x[i] + Σ a[p]·x[i − p] = noise, by Burg's method.

    The shape is (windows, channels, order).
    """
    _check_order("ar and cepstrum: order", order, windows)
    forward = backward = windows.samples
    coefficients = np.zeros((*forward.shape[:2], order))
    for p in range(order):
        forward, backward = forward[..., 1:], backward[..., :-1]
        energy = _dot(forward, forward) + _dot(backward, backward)
        reflection = -2 * _dot(forward, backward) / np.where(energy > 0, energy, np.inf)
        coefficients[..., :p] += reflection * coefficients[..., :p][..., ::-1]
        coefficients[..., p : p + 1] = reflection
        forward, backward = forward + reflection * backward, backward + reflection * forward
    return coefficients


def cepstrum(windows: Windows, order: int = 4) -> Array:
    """Cepstral coefficients of the `ar` model, c[p] = −a[p] − Σ (1 − l/p)·a[l]·c[p − l].

    The shape is (windows, channels, order).
    """
    a = ar(windows, order)
    c = -a
    for p in range(2, order + 1):
        for lag in range(1, p):
            c[..., p - 1] -= (1 - lag / p) * a[..., lag - 1] * c[..., p - lag - 1]
    return c


def sampen(windows: Windows, dimension: int = 2, tolerance: float = 0.2) -> Array:
    """Sample entropy, −ln(A / B), after Richman and Moorman (2000); (windows, channels).

    B pairs of stretches of `dimension` samples stay within `tolerance` standard deviations of
    each other, and A of them for one sample more. Where A is 0, it is ln(the number of pairs).
    """
    _check_order("sampen: dimension", dimension, windows)
    if tolerance <= 0:
        raise EmgError(f"sampen: tolerance must be above 0, not {tolerance:g}")
    rows = windows.samples.reshape(-1, windows.length)
    starts = windows.length - dimension
    reach = tolerance * rows.std(axis=1)
    # Sorted by their first sample, stretches can only match their near neighbours.
    order = np.argsort(rows[:, :starts], axis=1)
    first, *middle, last = (
        np.ascontiguousarray(np.take_along_axis(rows, order + lag, axis=1).T)
        for lag in range(dimension + 1)
    )
    shorter, longer = np.zeros((2, starts, len(rows)), dtype=np.int32)
    for gap in range(1, starts):
        close = first[gap:] - first[:-gap] <= reach
        if not close.any():
            break
        for values in middle:
            close &= np.abs(values[gap:] - values[:-gap]) <= reach
        shorter[gap:] += close
        close &= np.abs(last[gap:] - last[:-gap]) <= reach
        longer[gap:] += close
    a, b = longer.sum(axis=0), shorter.sum(axis=0)
    ratio = np.where(a > 0, b / np.maximum(a, 1), starts * (starts - 1) / 2)
    return np.log(ratio).reshape(windows.samples.shape[:2])


def _dot(one: Array, other: Array) -> Array:
    return row_products(one, other)[..., None]


def _check_order(name: str, order: int, windows: Windows) -> None:
    most = min(32, windows.length - 2)
    if not 1 <= order <= most:
        raise EmgError(f"{name} must be from 1 to {most} for {windows.length} samples, not {order}")
