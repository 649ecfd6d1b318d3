"""How much of the time white noise moves the robot, by its loudness, on all channels or on one."""

from __future__ import annotations

import numpy as np

from benchmarks.datasets import cote_allard, data_parser
from emg_ros.decoding.decoder import Decoder
from emg_ros.decoding.recipe import load_recipe
from emg_ros.support.arrays import Array
from emg_ros.training.trainer import train

# In Myo counts, from a resting arm to clipping.
LEVELS = (2, 3, 5, 7, 10, 15, 20, 35, 50, 80)
SAMPLES = 600


def moving_share(decoder: Decoder, rest: Array, channels: list[int], rms: float) -> float:
    """Noise takes the place of these channels of a resting arm, after a second of it."""
    samples = rest[: 200 + SAMPLES].copy()
    noise = np.random.default_rng([*channels, round(rms)]).normal(0, rms, (SAMPLES, len(channels)))
    samples[200:, channels] = noise.round().clip(-128, 127)
    decisions = decoder.stream().push(samples)
    return float(np.mean([bool(d.command) for d in decisions if d.sample > 200]))


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--recipes", nargs="+", default=["default", "lda", "qda"])
    args = parser.parse_args()
    wearers = list(cote_allard(args.data))
    places = {"all channels": [list(range(8))], "one channel": [[c] for c in range(8)]}
    for name in args.recipes:
        pairs = [(train([w.train], load_recipe(name)), w.test.samples) for w in wearers]
        for place, choices in places.items():
            shares = [
                100 * np.mean([moving_share(*pair, c, rms) for pair in pairs for c in choices])
                for rms in LEVELS
            ]
            by_level = ", ".join(f"{r}: {s:.1f}" for r, s in zip(LEVELS, shares, strict=True))
            print(
                f"{name}, {place}: {np.mean(shares):.2f} % moving; by RMS, {by_level}", flush=True
            )


if __name__ == "__main__":
    main()
