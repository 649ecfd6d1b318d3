"""Training windows for a recipe that decides once a burst."""

from __future__ import annotations

import bisect
from collections.abc import Sequence

from emg_ros.decoding.extractor import Extractor
from emg_ros.signal.profile import span_length
from emg_ros.support.arrays import Array

# An onset is never found at quite the same place, so the neighbouring windows train as well.
JITTER_STEPS = 2


def burst_windows(
    extractor: Extractor, samples: Array, stretches: Sequence[tuple[int, int]]
) -> list[dict[int, Array]]:
    """For each labelled (start, end), its bursts' windows: the last sample, and the amplitude.

    Bursts are found as they are live, and belong to the stretch that holds their peak. A stretch
    that has none, and is too short to hold a window of its own, gets the one around its middle.
    """
    found: list[dict[int, Array]] = [{} for _ in stretches]
    detector, step = extractor.bursts, extractor.step
    if detector is None:
        return found
    starts, lag = [start for start, _ in stretches], span_length(extractor.signal.rate) // 2
    shifts = range(-JITTER_STEPS * step, JITTER_STEPS * step + 1, step)
    amplitudes = {}
    for window in extractor.windower.push(samples):
        if window.samples is not None:
            amplitudes[window.sample] = window.amplitude
        if detector.is_due(window):
            peak = detector.peak.sample - lag
            owner = bisect.bisect_right(starts, peak) - 1
            if owner >= 0 and peak < stretches[owner][1]:
                found[owner] |= {window.sample + by: detector.peak.amplitude for by in shifts}
    for own, (start, end) in zip(found, stretches, strict=True):
        middle = ((start + end) // 2 + lag) // step * step
        if not own and end - start < 1.25 * extractor.length and middle in amplitudes:
            last = middle + extractor.length // 2 // step * step
            own |= {last + by: amplitudes[middle] for by in shifts}
    return found
