"""Judging electrodes on a resting arm, before there is any model to compare with."""

from __future__ import annotations

import numpy as np

from emg_ros.signal.profile import SignalProfile
from emg_ros.signal.quality import Quality, survey
from emg_ros.support.arrays import Array

FAULT_SHARE = 0.3
NOISY_TIMES_TYPICAL = 8.0


def check_electrodes(samples: Array, rate: float, at_rest: bool = True) -> list[str]:
    """What is wrong with each channel of (time, channels) samples; empty for a good one.

    The channels are each other's yardstick. At rest, they should also be about equally quiet.
    """
    finite = samples[np.isfinite(samples).all(axis=1)]
    spread = finite.std(axis=0) if len(finite) else np.zeros(samples.shape[1])
    typical = float(np.median(spread)) or 1.0
    # In a movement the quiet channels lie far below the typical one, and are not dead.
    floor = typical if at_rest else typical / 10
    peak = typical * (NOISY_TIMES_TYPICAL if at_rest else 50)
    profile = SignalProfile(
        offsets=(float(np.median(finite)) if len(finite) else 0.0,) * len(spread),
        floors=(floor,) * len(spread),
        peak=peak,
        common_peak=peak,
        eight_bit=False,
    )
    problems = []
    for codes, own in zip(survey(samples, rate, profile).T, spread, strict=True):
        faults = codes[codes != Quality.GOOD]
        if len(faults) > FAULT_SHARE * len(codes):
            problems.append(Quality(int(np.bincount(faults).argmax())).words)
        else:
            problems.append("noisy" if at_rest and own > NOISY_TIMES_TYPICAL * typical else "")
    return problems
