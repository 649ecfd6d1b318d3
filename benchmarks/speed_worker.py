"""One timed job of `benchmarks.speed`, in emg_ros's Python or in LibEMG's. It prints JSON.

usage: speed_worker.py decision|features ours|peer SIGNAL.npz [RECIPE]
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

WINDOW, STEP = 0.2, 0.05
HTD = ["MAV", "ZC", "SSC", "WL"]
Decide = Callable[[int], object]


def our_decider(signal: Any, recipe: str) -> Decide:
    from emg_ros.decoding.recipe import load_recipe
    from emg_ros.recordings import Recording
    from emg_ros.training.trainer import train

    recording = Recording(signal["train"], float(signal["rate"]), labels=signal["labels"])
    stream, test = train([recording], load_recipe(recipe)).stream(), signal["test"]
    step = round(STEP * signal["rate"])
    return lambda end: stream.push(test[end - step : end])


def peer_decider(signal: Any, _: str) -> Decide:
    """What LibEMG's online classifier does for each window, less its shared memory and socket."""
    from libemg.emg_predictor import EMGClassifier
    from libemg.feature_extractor import FeatureExtractor
    from libemg.utils import get_windows

    length, step = round(WINDOW * signal["rate"]), round(STEP * signal["rate"])
    extractor, test = FeatureExtractor(), signal["test"].astype(float)
    features = extractor.extract_features(HTD, get_windows(signal["train"], length, step))
    labels = np.unique(signal["labels"], return_inverse=True)[1][length - 1 :: step]
    classifier = EMGClassifier("LDA")
    classifier.fit({"training_features": features, "training_labels": labels})
    classifier.add_rejection(0.9)

    def decide(end: int) -> object:
        window = get_windows(test[end - length : end], length, length)
        return classifier.run(extractor.extract_features(HTD, window))

    return decide


def time_decisions(decide: Decide, signal: Any) -> dict[str, float]:
    step, times = round(STEP * signal["rate"]), []
    for end in range(4 * step, len(signal["test"]) + 1, step):
        start = time.perf_counter()
        decide(end)
        times.append(time.perf_counter() - start)
    return {"seconds": float(np.median(times))}


def our_extractor(samples: Any, rate: float) -> Callable[[], Any]:
    from emg_ros.decoding.extractor import Extractor
    from emg_ros.decoding.recipe import load_recipe
    from emg_ros.recordings import Recording
    from emg_ros.training.examples import measure_signal

    spec = measure_signal([Recording(samples[: round(5 * rate)], rate)])
    extractor = Extractor(load_recipe("lda"), spec)
    return lambda: extractor.sliding_features(samples)


def peer_extractor(samples: Any, rate: float) -> Callable[[], Any]:
    from libemg.feature_extractor import FeatureExtractor
    from libemg.utils import get_windows

    length, step = round(WINDOW * rate), round(STEP * rate)
    return lambda: FeatureExtractor().extract_features(
        HTD, get_windows(samples, length, step), array=True
    )


def time_features(extract: Callable[[], Any]) -> dict[str, float]:
    start = time.perf_counter()
    features = extract()
    seconds = time.perf_counter() - start
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    return {"seconds": seconds, "megabytes": int(peak) / 1000, "sum": float(features.sum())}


def main(job: str, side: str, path: str, recipe: str = "") -> None:
    signal = np.load(path)
    if job == "decision":
        decide = (our_decider if side == "ours" else peer_decider)(signal, recipe)
        result = time_decisions(decide, signal)
    else:
        make = our_extractor if side == "ours" else peer_extractor
        result = time_features(make(signal["test"], float(signal["rate"])))
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
