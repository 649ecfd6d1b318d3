"""Features of the power spectrum P[j] = |X[j]|² / N², for j from 0 to N/2, with no taper.

Each maps (windows, channels, time) to (windows, channels). Frequencies f are in Hz.
"""

from __future__ import annotations

import functools
import warnings

import numpy as np

from emg_ros.plugin import Array, EmgError, EmgWarning, Windows

_TINY = 1e-300


def ttp(windows: Windows) -> Array:
    """Total power, ΣP."""
    return _power(windows).sum(axis=-1)


def mnp(windows: Windows) -> Array:
    """Mean power over the bins."""
    return _power(windows).mean(axis=-1)


def mnf(windows: Windows) -> Array:
    """Mean frequency, ΣfP / ΣP."""
    return sm1(windows) / (ttp(windows) + _TINY)


def mdf(windows: Windows) -> Array:
    """Median frequency: the lowest at which the power so far reaches half the total."""
    so_far = _power(windows).cumsum(axis=-1)
    return _frequencies(windows)[np.argmax(so_far >= so_far[..., -1:] / 2, axis=-1)]


def pkf(windows: Windows) -> Array:
    """Peak frequency: the one with the most power."""
    return _frequencies(windows)[_power(windows).argmax(axis=-1)]


def sm1(windows: Windows) -> Array:
    """First spectral moment, ΣfP."""
    return _power(windows) @ _frequencies(windows)


def sm2(windows: Windows) -> Array:
    """Second spectral moment, Σf²P."""
    return _power(windows) @ _frequencies(windows) ** 2


def sm3(windows: Windows) -> Array:
    """Third spectral moment, Σf³P."""
    return _power(windows) @ _frequencies(windows) ** 3


def fr(
    windows: Windows, low_hz: float = 30.0, split_hz: float = 200.0, high_hz: float = 450.0
) -> Array:
    """Frequency ratio: the power from `low_hz` to `split_hz`, over that from there to `high_hz`.

    Where the rate cannot reach `high_hz`, all three edges shrink in proportion until it does.
    """
    if not 0 <= low_hz < split_hz < high_hz:
        raise EmgError(f"fr: the edges must rise, not be {low_hz:g}, {split_hz:g}, {high_hz:g} Hz")
    scale = min(1.0, windows.rate / 2 / high_hz)
    low, split, high = scale * low_hz, scale * split_hz, min(high_hz, windows.rate / 2)
    if scale < 1:
        warnings.warn(
            f"fr: {high_hz:g} Hz is above half the rate of {windows.rate:g} Hz, "
            f"so its bands are {low:.0f} to {split:.0f} Hz and {split:.0f} to {high:.0f} Hz",
            EmgWarning,
            stacklevel=1,
        )
    f = _frequencies(windows)
    lower, upper = (f >= low) & (f <= split), (f > split) & (f <= high)
    if not (lower.any() and upper.any()):
        raise EmgError(f"fr: a window of {windows.length} samples is too short for its bands")
    power = _power(windows)
    return power @ lower / (power @ upper + 1e-12 * ttp(windows) + _TINY)


# A recipe's features are called in turn on one batch, so one remembered spectrum serves them all.
@functools.lru_cache(maxsize=1)
def _power(windows: Windows) -> Array:
    spectrum = np.fft.rfft(windows.samples, axis=-1) / windows.length
    return spectrum.real**2 + spectrum.imag**2


def _frequencies(windows: Windows) -> Array:
    return np.arange(windows.length // 2 + 1) * windows.rate / windows.length
