"""The networks of examples/own_network.py on the open sets, with and without the rejection."""

from __future__ import annotations

import itertools
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import emg_ros
from benchmarks.datasets import OPEN_SETS, Wearer, data_parser
from benchmarks.scoring import Replay, in_words, mean_figures, score
from emg_ros.decoding.recipe import Rejection, Step
from examples.own_network import LIBRARIES


def measure(wearer: Wearer, library: str, path: Path) -> dict[str, dict[str, float]]:
    model = emg_ros.train(wearer.train, LIBRARIES[library](wearer.train, path), onnx=path)
    found = {"with rejection": model}
    for name, confidence in (("its best guess", 0.0), ("its guess above 0.9", 0.9)):
        rejection = Rejection(rule=Step("threshold", {"confidence": confidence}))
        found[name] = replace(
            model,
            recipe=replace(model.recipe, rejection=rejection),
            thresholds=np.full(len(model.gestures), 1e12),
        )
    return {
        name: score(decoder, wearer.test, Replay(decoder, wearer.test).decisions())
        for name, decoder in found.items()
    }


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--sets", nargs="+", choices=list(OPEN_SETS), default=list(OPEN_SETS))
    parser.add_argument("--wearers", type=int, help="only the first few of each set")
    args = parser.parse_args()
    for name, library in itertools.product(args.sets, LIBRARIES):
        rows = defaultdict(list)
        for wearer in itertools.islice(OPEN_SETS[name](args.data), args.wearers):
            with tempfile.TemporaryDirectory() as folder:
                for way, figures in measure(wearer, library, Path(folder, "net.onnx")).items():
                    rows[way].append(figures)
        for way, found in rows.items():
            figures = in_words(mean_figures(found))
            print(f"{name}, {len(found)} wearers, {library}, {way}: {figures}", flush=True)


if __name__ == "__main__":
    main()
