"""One live decision, and features in bulk, beside LibEMG 2.0.3 in the same run."""

from __future__ import annotations

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from emg_ros.signal.synthetic import MOVEMENTS, perform, training_recording

WORKER = Path(__file__).with_name("speed_worker.py")
ROUNDS = 3


def run(python: str, *arguments: object) -> dict[str, float]:
    environment = {k: v for k, v in os.environ.items() if k != "_ROS_WHEELS_BOOTSTRAP_COMPLETE"}
    command = [python, WORKER, *map(str, arguments)]
    output = subprocess.check_output(command, env=environment | {"MPLBACKEND": "Agg"}, text=True)
    return json.loads(output.splitlines()[-1])


def best_of(jobs: dict[str, tuple[object, ...]]) -> dict[str, dict[str, float]]:
    """The jobs take turns, so that a busy moment does not fall on one of them alone."""
    rounds = [{name: run(*job) for name, job in jobs.items()} for _ in range(ROUNDS)]
    return {name: min((r[name] for r in rounds), key=lambda r: r["seconds"]) for name in jobs}


def compare_decisions(peer: str, file: Path, channels: int, rate: int) -> None:
    train = training_recording(rate=rate, channels=channels)
    test = perform([(movement, 3) for movement in MOVEMENTS] * 5, rate, channels, seed=7)
    np.savez(file, train=train.samples, labels=train.labels, test=test.samples, rate=rate)
    jobs = {name: (sys.executable, "decision", "ours", file, name) for name in ("lda", "default")}
    results = best_of(jobs | {"LibEMG": (peer, "decision", "peer", file)})
    baseline = results.pop("LibEMG")["seconds"]
    for name, result in results.items():
        print(
            f"one decision, {channels} × {rate} Hz, {name}: {1e6 * result['seconds']:.0f} µs, "
            f"LibEMG {1e6 * baseline:.0f} µs: {baseline / result['seconds']:.2f} times as fast"
        )


def compare_features(peer: str, file: Path) -> None:
    np.savez(file, test=np.random.default_rng(0).normal(size=(600 * 2000, 16)), rate=2000)
    sides = {"ours": sys.executable, "peer": peer}
    ours, theirs = best_of(
        {s: (python, "features", s, file) for s, python in sides.items()}
    ).values()
    if not math.isclose(ours["sum"], theirs["sum"], rel_tol=1e-9):
        sys.exit(f"the features differ: their sums are {ours['sum']} and {theirs['sum']}")
    print(
        f"four features, 10 min of 16 × 2 kHz: {ours['seconds']:.2f} s, "
        f"LibEMG {theirs['seconds']:.2f} s: "
        f"{theirs['seconds'] / ours['seconds']:.1f} times as fast; "
        f"peak memory {ours['megabytes']:.0f} MB, LibEMG {theirs['megabytes']:.0f} MB: "
        f"{ours['megabytes'] / theirs['megabytes']:.2f} of it"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libemg", metavar="PYTHON", help="a Python that has LibEMG")
    peer = parser.parse_args().libemg
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "signal.npz")
        compare_decisions(peer, file, 8, 200)
        compare_decisions(peer, file, 16, 2000)
        compare_features(peer, file)


if __name__ == "__main__":
    main()
