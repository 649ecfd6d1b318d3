"""Two emulated Myos on one arm play Ninapro DB5 through `record`, `train` and `run`.

Before that, the alignment alone is tried on the arrival times of real Myo recordings.
"""

from __future__ import annotations

import itertools
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.datasets import data_parser
from benchmarks.live import probing
from benchmarks.scoring import in_words
from emg_ros.acquisition.frames import Framer
from emg_ros.contracts import Chunk, StreamInfo
from emg_ros.support.arrays import Array
from emg_ros_plugins.devices.multi.alignment import Aligner

# Flexion of the index, the middle and the ring finger. The usual split tests on 2 and 5.
MOVEMENTS, TRAINING, TEST, SECONDS = (1, 3, 5), (1, 3, 4, 6), (2, 5), 3.0


def misalignment(sessions: tuple[Path, Path]) -> Array:
    """Seconds between the samples that are paired, after the first 5 s.

    Nobody knows when these were taken, so a line under each whole session stands for that.
    """
    events = []
    for band, path in enumerate(sessions):
        arrivals = np.loadtxt(path, delimiter=",", usecols=0)[1::2]
        arrivals, numbers = arrivals - arrivals[0], np.arange(len(arrivals))
        line = np.polyfit(numbers, arrivals, 1)[0] * numbers
        taken = line + (arrivals - line).min()
        events += zip(arrivals, taken, itertools.repeat(band))
    info = StreamInfo(200, 1, "counts", "", max_lag=0.03, loss_unit=8)
    framers, aligner, pairs = [Framer(info, 0, 1.0) for _ in sessions], Aligner(2), []
    for now, time, band in sorted(events):
        for frame in framers[band].push(Chunk(np.array([[time - 0.005], [time]])), now):
            aligner.add(band, frame)
        pairs += [chunk.samples for chunk in iter(aligner.take, None)]
    return np.ptp(np.vstack(pairs)[1000:], axis=1)


def main() -> None:
    from helpers import two_bands

    data = data_parser(__doc__).parse_args().data
    sessions = sorted(data.glob("daily_life/*/*_EMG.csv"))
    for pair in zip(sessions[::2], sessions[1::2], strict=False):
        apart = misalignment(pair)
        names = " and ".join(f"{path.parent.name}/{path.stem}" for path in pair)
        within = 100 * np.mean(apart <= 0.005)
        print(f"{names}: {within:.1f} % within one period, at most {1000 * apart.max():.0f} ms")
    with tempfile.TemporaryDirectory() as name, probing() as ros:
        take = two_bands.excerpt(data, MOVEMENTS, TRAINING, SECONDS)
        offsets = np.abs(two_bands.record_and_train(ros, take, Path(name)))
        print(
            f"links: {', '.join(two_bands.ROUGH)}\n"
            f"record: {100 * np.mean(offsets <= 1):.2f} % of {len(offsets)} samples within one "
            f"period; at most {offsets[400:].max():.0f} after the first 2 s",
            flush=True,
        )
        test = two_bands.excerpt(data, MOVEMENTS, TEST, SECONDS)
        print("run:", in_words(two_bands.run(ros, test, Path(name))))


if __name__ == "__main__":
    main()
