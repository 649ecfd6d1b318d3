"""How much of the time white noise on every channel moves the robot, by its loudness."""

from __future__ import annotations

import numpy as np

from benchmarks.datasets import cote_allard, data_parser
from emg_ros.decoding.decoder import Decoder
from emg_ros.decoding.recipe import load_recipe
from emg_ros.training.trainer import train

# In Myo counts, from a gentle gesture to nearly the clipping that the signal checks would catch.
LEVELS = (5, 7, 10, 15, 20, 35, 50)
SAMPLES = 1000


def moving_share(decoder: Decoder, rms: float) -> float:
    noise = np.random.default_rng(0).normal(0, rms, (SAMPLES, decoder.signal.channels)).round()
    return float(np.mean([bool(decision.command) for decision in decoder.stream().push(noise)]))


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--recipes", nargs="+", default=["default", "pls-ecoc", "cnn-ae"])
    args = parser.parse_args()
    for name in args.recipes:
        decoders = (train([wearer.train], load_recipe(name)) for wearer in cote_allard(args.data))
        shares = 100 * np.array([[moving_share(d, rms) for rms in LEVELS] for d in decoders])
        by_level = (
            f"{rms}: {share:.0f}" for rms, share in zip(LEVELS, shares.mean(0), strict=True)
        )
        print(f"{name}: {shares.mean():.1f} % moving; by RMS,", ", ".join(by_level), flush=True)


if __name__ == "__main__":
    main()
