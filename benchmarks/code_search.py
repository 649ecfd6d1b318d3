"""The whole PLS-ECOC search on a matrix of the paper's size, against 280 plain PLS fits."""

from __future__ import annotations

import time
import warnings
from pathlib import Path

import numpy as np
from sklearn.cross_decomposition import PLSRegression
from sklearn.exceptions import ConvergenceWarning

from benchmarks.datasets import COTE_ALLARD, data_parser, wearer_folders
from emg_ros.contracts import TrainingSet
from emg_ros.support.arrays import Array
from emg_ros_plugins.pls_ecoc.codes import dense_random_code
from emg_ros_plugins.pls_ecoc.model import PlsEcoc

CLASSES, REPETITIONS, VARIABLES, CODES = 8, 7, 4860, 280
TURNS = 8
TARGET = 20


def paper_sized() -> TrainingSet:
    """56 × 4860, of which eight components explain about 93 %, as in the paper."""
    random = np.random.default_rng(0)
    labels = np.repeat(np.arange(CLASSES), REPETITIONS)
    sources = random.normal(size=(CLASSES, 8))[labels] + 0.3 * random.normal(size=(len(labels), 8))
    signals = sources @ random.normal(size=(8, VARIABLES))
    signals += 0.29 * signals.std() * random.normal(size=signals.shape)
    repetitions = np.arange(len(labels)) % REPETITIONS
    return TrainingSet(signals, labels, repetitions, tuple(f"C{k + 1}" for k in range(CLASSES)))


def myo_repetitions(data: Path) -> TrainingSet:
    """56 × 4860 raw samples: about 3 s of 8 repetitions of 7 gestures, channel after channel."""
    wearer = wearer_folders(data, "cote_allard")[0]
    paths = [wearer / s / f"classe_{i}.dat" for s in ("training0", "Test0") for i in range(28)]
    clips = [np.fromfile(path, "<i2").reshape(-1, 8)[200:808].T.ravel() for path in paths]
    order = np.arange(len(clips))
    return TrainingSet(np.array(clips, float)[:, :VARIABLES], order % 7, order // 7, COTE_ALLARD)


def clocks() -> Array:
    return np.array([time.perf_counter(), time.process_time()])


def compare(name: str, data: TrainingSet) -> None:
    """The two take turns, so that both see the same load on the machine."""
    classes, random = len(data.gestures), np.random.default_rng(0)
    responses = [dense_random_code(classes, random)[data.labels] for _ in range(CODES)]
    searches = {"every code tried": True, "stopping at a DMCEN of 0": False}
    ours, theirs = np.zeros((len(searches), 2)), np.zeros(2)
    for turn in range(TURNS):
        # Looking for the shortest code keeps the search from stopping at the first perfect one.
        for cost, shortest in zip(ours, searches.values(), strict=True):
            started = clocks()
            PlsEcoc(CODES, limits="fitted", shortest=shortest).fit(data)
            cost += (clocks() - started) / TURNS
        started = clocks()
        for response in responses[turn::TURNS]:
            PLSRegression(classes, scale=False).fit(data.features, response)
        theirs += clocks() - started
    print("{}: {} fits of PLSRegression take {:.2f} s ({:.2f} of CPU)".format(name, CODES, *theirs))
    for words, cost in zip(searches, ours, strict=True):
        print(
            "  the search, {}: {:.3f} s ({:.3f} of CPU),".format(words, *cost),
            "{:.1f} times faster ({:.1f} by CPU); the target is {}".format(*theirs / cost, TARGET),
        )


def main() -> None:
    data = data_parser(__doc__).parse_args().data
    warnings.simplefilter("ignore", ConvergenceWarning)
    compare("Myo repetitions", myo_repetitions(data))
    compare("synthetic, of low rank", paper_sized())


if __name__ == "__main__":
    main()
