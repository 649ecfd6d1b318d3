"""Features of a window's amplitude. Each maps (windows, channels, time) to (windows, channels)."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Windows, row_energies


def rms(windows: Windows) -> Array:
    """Root mean square, √(Σx² / N)."""
    return np.sqrt(row_energies(windows.samples) / windows.length)


def log_rms(windows: Windows) -> Array:
    """ln(1 + RMS / noise floor), in which effort spreads all gestures alike."""
    return np.log1p(rms(windows) / windows.noise_floor)
