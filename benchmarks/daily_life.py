"""False starts while other people walk, type, write and phone, with and without a wake gesture."""

from __future__ import annotations

import itertools
from collections import defaultdict

import numpy as np

from benchmarks.datasets import WRIST, cote_allard, daily_life, data_parser, join
from benchmarks.scoring import Replay, in_words, mean_figures, through_gate
from emg_ros.contracts import Decision
from emg_ros.decoding.decoder import DEFAULT_CAUTION, Decoder
from emg_ros.decoding.recipe import load_recipe
from emg_ros.recordings.recording import Recording
from emg_ros.safety.settings import GateSettings
from emg_ros.training.examples import stretches
from emg_ros.training.trainer import train

CAUTIONS = (DEFAULT_CAUTION, 0.75)
WAKE_GESTURES = WRIST[1:]
WAKE_ATTEMPT_SECONDS = 2.0
AWAKE = {"asleep": False, "rest": True, "dwell": True, "rest first: after waking": True}


def false_activity(decisions: list[Decision]) -> dict[str, float]:
    commands = [decision.command for decision in decisions]
    starts = sum(1 for command, _ in itertools.groupby(commands) if command)
    return {
        "starts_a_minute": starts / (decisions[-1].time / 60),
        "moving_percent": 100 * np.count_nonzero(commands) / len(commands),
    }


def wakings(decisions: list[Decision]) -> int:
    """How often the gate wakes, read from those of its reasons that show whether it is awake."""
    awake = [AWAKE[decision.reason] for decision in decisions if decision.reason in AWAKE]
    return sum(now and not before for before, now in itertools.pairwise([False, *awake]))


def wake_attempts(decoder: Decoder, test: Recording, gesture: str) -> list[bool]:
    """Whether the first seconds of each of the wearer's own repetitions wake a sleeping gate."""
    length = round(WAKE_ATTEMPT_SECONDS * test.rate)
    starts = [start for label, _, start, _ in stretches(test) if label == gesture]
    clips = (join([(test.samples[start : start + length], gesture)]) for start in starts)
    settings = GateSettings(wake_gesture=gesture)
    return [wakings(decoder.stream(gate=settings).push(clip.samples)) > 0 for clip in clips]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--recipe", default="default")
    args = parser.parse_args()
    recipe, recordings = load_recipe(args.recipe), list(daily_life(args.data))
    rows: dict[str, list[dict[str, float]]] = defaultdict(list)
    models, attempts = [], []
    for wearer in cote_allard(args.data):
        decoder = train([wearer.train], recipe)
        for recording in recordings:
            replay = Replay(decoder, recording)
            decided = {caution: replay.decisions(caution) for caution in CAUTIONS}
            for caution, decisions in decided.items():
                rows[f"caution {caution}"].append(false_activity(decisions))
            for gesture in WAKE_GESTURES:
                gated = through_gate(decided[DEFAULT_CAUTION], GateSettings(wake_gesture=gesture))
                an_hour = {"false_wakes_an_hour": wakings(gated) / (gated[-1].time / 3600)}
                rows[f"wake by {gesture}"].append(false_activity(gated) | an_hour)
        models.append(mean_figures(rows[f"caution {DEFAULT_CAUTION}"][-len(recordings) :]))
        attempts += [ok for g in WAKE_GESTURES for ok in wake_attempts(decoder, wearer.test, g)]
    print(f"{len(models)} models, each on {len(recordings)} recordings of other wearers")
    for name, figures in rows.items():
        print(f"  {name:<18} {in_words(mean_figures(figures), 2)}")
    worst = max(models, key=lambda figures: figures["starts_a_minute"])
    print(f"  {'the worst model':<18} {in_words(worst, 2)}")
    print(f"meant wakes within {WAKE_ATTEMPT_SECONDS:g} s: {sum(attempts)} of {len(attempts)}")


if __name__ == "__main__":
    main()
