"""What 15 s of movements to ignore gain, for those movements and for ones never shown."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from benchmarks import datasets
from benchmarks.datasets import EFFORT_TARGETS
from benchmarks.everyday import ALL_TURNS, measure, other_efforts
from benchmarks.scoring import Replay, in_words, mean_figures
from emg_ros.decoding.recipe import load_recipe
from emg_ros.training.trainer import train

SECONDS = 15


def main() -> None:
    data, recipe = datasets.data_parser(__doc__).parse_args().data, load_recipe("default")
    rows = defaultdict(list)
    for wearer, trial in zip(
        datasets.efforts(data), other_efforts(data, recipe, "50P"), strict=True
    ):
        gestures = wearer.takes("50P", ("rest", *EFFORT_TARGETS), ALL_TURNS)
        grips = wearer.takes("50P", ("chuck", "open"), (1, 2, 3))
        other = datasets.join([(grips.samples[: round(SECONDS * grips.rate)], "other")], grips.rate)
        told = trial._replace(decoder=train([gestures, other], recipe, other=["other"]))
        rows["effort, without"].append(measure(trial))
        rows["effort, with the grips"].append(measure(told))

    # Three seconds of each activity of one wearer; the other two wearers' are the test.
    life, activities = list(datasets.daily_life(data)), len(datasets.ACTIVITIES)
    length = round(SECONDS / activities * datasets.MYO_RATE)
    other = datasets.join(
        (r.samples[10 * length : 11 * length], "other") for r in life[:activities]
    )
    unseen = datasets.end_to_end(life[activities:])
    for wearer in datasets.cote_allard(data):
        decoders = {
            "cote_allard, without": train([wearer.train], recipe),
            "cote_allard, with daily life": train([wearer.train, other], recipe, other=["other"]),
        }
        for name, decoder in decoders.items():
            moving = np.mean([bool(d.command) for d in Replay(decoder, unseen).decisions()])
            found = measure(trial._replace(decoder=decoder, test=wearer.test, efforts=None))
            rows[name].append(found | {"daily_life_moving": 100 * moving})
    for name, found in rows.items():
        print(f"{name:<29} {in_words(mean_figures(found), 2)}")


if __name__ == "__main__":
    main()
