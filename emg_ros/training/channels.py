"""Finding the electrodes of a training session that need attention."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_ros.decoding.extractor import SignalSpec
from emg_ros.recordings.recording import Recording
from emg_ros.signal.quality import Quality, survey
from emg_ros.support.arrays import Array

FAULTY_SHARE = 0.05
NOISY_TIMES_FLOOR = 4.0
# A channel is idle when its amplitude differs less than this between gestures, and others' more.
IDLE_RATIO = 1.2
LIVELY_RATIO = 2.0
BRIDGED_CORRELATION = 0.995


def bad_channels(
    recordings: Sequence[Recording], signal: SignalSpec, patterns: Array
) -> dict[int, str]:
    """What is wrong with each bad channel, counted from 0. `patterns` are the decoder's."""
    found = {}
    ranges = np.exp(np.ptp(patterns, axis=0))
    if np.median(ranges) > LIVELY_RATIO:
        for channel in np.flatnonzero(ranges < IDLE_RATIO).tolist():
            found[channel] = "does not respond to any gesture"
    for channel, floor in enumerate(signal.profile.floors):
        if (times := floor / signal.profile.noise_floor) > NOISY_TIMES_FLOOR:
            found[channel] = f"is {times:.0f} times as noisy as the others at its quietest"
    found |= _bridged_channels(recordings) | faulty_channels(recordings, signal)
    return dict(sorted(found.items()))


def faulty_channels(recordings: Sequence[Recording], signal: SignalSpec) -> dict[int, str]:
    """The channels that often fail the live signal checks, with the commonest fault."""
    # A hum that lasts all session is part of its channel's own floor, so judge by the others'.
    floors = tuple(min(floor, signal.profile.noise_floor) for floor in signal.profile.floors)
    profile = replace(signal.profile, floors=floors, hum=())
    codes = np.vstack([survey(r.samples, signal.rate, profile) for r in recordings])
    found = {}
    for channel, column in enumerate(codes.T):
        faults = column[column != Quality.GOOD]
        if len(faults) > FAULTY_SHARE * len(column):
            fault, share = Quality(int(np.bincount(faults).argmax())), len(faults) / len(column)
            found[channel] = f"is faulty {100 * share:.0f} % of the time ({fault.words})"
    return found


def _bridged_channels(recordings: Sequence[Recording]) -> dict[int, str]:
    # Differences drop the offsets and slow artefacts that healthy channels share.
    steps = (np.nan_to_num(np.diff(r.samples, axis=0), posinf=0, neginf=0) for r in recordings)
    products = np.sum([block.T.astype(np.float64) @ block for block in steps], axis=0)
    scale = np.sqrt(np.diag(products))
    alike = np.triu(np.abs(products) > BRIDGED_CORRELATION * np.outer(scale, scale), k=1)
    return {int(b): f"repeats channel {a + 1}" for a, b in np.argwhere(alike)}
