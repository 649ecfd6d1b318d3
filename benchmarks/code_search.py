"""The whole PLS-ECOC search on a matrix of the paper's size, against 280 plain PLS fits."""

from __future__ import annotations

import argparse
import time

import numpy as np
from sklearn.cross_decomposition import PLSRegression

from emg_ros.contracts import TrainingSet
from emg_ros_plugins.pls_ecoc.codes import dense_random_code
from emg_ros_plugins.pls_ecoc.model import PlsEcoc

CLASSES, REPETITIONS, VARIABLES, CODES = 8, 7, 4860, 280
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


def clocks() -> np.ndarray:
    return np.array([time.perf_counter(), time.process_time()])


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    data, random = paper_sized(), np.random.default_rng(0)
    responses = [dense_random_code(CLASSES, random)[data.labels] for _ in range(CODES)]
    started = clocks()
    PlsEcoc(CODES, limits="fitted").fit(data)
    ours, started = clocks() - started, clocks()
    for response in responses:
        PLSRegression(CLASSES, scale=False).fit(data.features, response)
    theirs = clocks() - started
    print("search, with its codes, densities and DMCEN: {:.2f} s ({:.2f} s of CPU)".format(*ours))
    print("{} fits of PLSRegression alone: {:.2f} s ({:.2f} s of CPU)".format(CODES, *theirs))
    print("{:.1f} times faster ({:.1f} by CPU); the target is {}".format(*theirs / ours, TARGET))


if __name__ == "__main__":
    main()
