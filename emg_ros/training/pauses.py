"""Examples of rest for a window that is longer than the pauses between repetitions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_ros.decoding.recipe import Recipe
from emg_ros.decoding.thresholds import LINGERING_MS
from emg_ros.recordings.recording import Recording
from emg_ros.training.examples import stretches

SHORTEST_PAUSE_SECONDS = 0.5
STEPS_A_PAUSE = 5


def with_long_pauses(
    recordings: Sequence[Recording], recipe: Recipe, rest: str | None
) -> list[Recording]:
    """Add the pauses again, mirrored until they fill the window, if fewer than two fill it.

    Rest is steady noise, so this invents nothing. A pause's first third is left out, since the
    arm is still relaxing.
    """
    if recipe.window.length_ms <= LINGERING_MS:
        return list(recordings)
    pauses = [
        (recording, label, recording.samples[start:end])
        for recording in recordings
        for label, _, start, end in stretches(recording)
        if (label == rest if rest else label.lower() == "rest")
    ]
    lengthened, filling = [], 0
    for recording, label, samples in pauses:
        length, step = recipe.window.in_samples(recording.rate)
        if len(samples) >= length + step:
            filling += 1
        elif len(samples) >= SHORTEST_PAUSE_SECONDS * recording.rate:
            calm = samples[len(samples) // 3 :]
            longer = np.pad(
                calm, ((0, length + STEPS_A_PAUSE * step - len(calm)), (0, 0)), "reflect"
            )
            labels = np.full(len(longer), label)
            lengthened.append(replace(recording, samples=longer, labels=labels, repetitions=None))
    return [*recordings, *(lengthened if filling < 2 else ())]
