"""Do the readers stream? Time for ten times the length, and memory for an hour of 16 x 2 kHz.

python -m benchmarks.reading [--minutes 60]
"""

from __future__ import annotations

import argparse
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from emg_ros.contracts import Frame, StreamInfo
from emg_ros.recordings import BagWriter

RATE, CHANNELS = 2000, 16
SECOND = np.random.default_rng(0).integers(-2000, 2000, (RATE, CHANNELS)).astype(np.float32)
MAX_RATIO, MAX_MEGABYTES = 11, 500


def write_csv(path: Path, seconds: int) -> None:
    text = io.StringIO()
    np.savetxt(text, SECOND, "%d", ",", newline=",rest\n")
    with path.open("w") as file:
        file.write("".join(f"ch{n + 1}," for n in range(CHANNELS)) + "label\n")
        file.writelines(text.getvalue() for _ in range(seconds))


def write_bag(path: Path, seconds: int) -> None:
    info, size = StreamInfo(RATE, CHANNELS, "counts", ""), RATE // 50
    with BagWriter(path) as bag:
        for first in range(0, seconds * RATE, size):
            samples = SECOND[first % RATE :][:size]
            bag.write(Frame(samples, first, first * 10**9 // RATE, info))


def inspect(path: Path) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of `emg-ros inspect`."""
    command = [sys.executable, "-m", "emg_ros", "inspect", str(path), f"--rate={RATE}"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"inspecting {path.name} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=60)
    seconds, missed = 60 * parser.parse_args().minutes, False
    for name, write in (("take.csv", write_csv), ("bag", write_bag)):
        figures = []
        for length in (seconds // 10, seconds):
            with tempfile.TemporaryDirectory() as folder:
                write(Path(folder, name), length)
                figures.append(inspect(Path(folder, name)))
        (short, _), (long, megabytes) = figures
        print(
            f"{name}: ten times the length takes {long / short:.1f} times as long; "
            f"{seconds / long:.0f} times real time; {megabytes:.0f} MB"
        )
        missed |= long / short > MAX_RATIO or megabytes > MAX_MEGABYTES
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
