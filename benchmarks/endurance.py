"""16 channels at 2148 Hz, from the Trigno emulator into a bag: is anything lost, does memory grow?

python -m benchmarks.endurance [--seconds 600]
"""

from __future__ import annotations

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from emg_ros.recordings import read_recording

RATE, CHANNELS = 29 / 0.0135, 16
EMG_ROS = [sys.executable, "-m", "emg_ros"]
MAX_GROWTH = 1.1


def usage(pid: int) -> tuple[float, float]:
    """A process's resident megabytes and CPU seconds."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return int(fields[21]) * 4096 / 1e6, (int(fields[11]) + int(fields[12])) / 100


def record(signal: Path, bag: Path, seconds: float) -> list[tuple[float, float]]:
    """Record through the emulator, and return the recorder's usage second by second."""
    playing = ["emulate", "trigno", str(signal), "--option", "port=0"]
    reading = ["--rate", str(RATE), "--unit", "V", "--channels", "all"]
    with subprocess.Popen([*EMG_ROS, *playing, *reading], stdout=subprocess.PIPE) as emulator:
        try:
            assert emulator.stdout
            words = shlex.split(emulator.stdout.readline().decode())
            device = words[1 : words.index("--seconds")]
            samples = []
            with subprocess.Popen([*EMG_ROS, *device, f"--seconds={seconds}", f"-o{bag}"]) as child:
                while child.poll() is None:
                    samples.append(usage(child.pid))
                    time.sleep(1)
            return samples[:-1]
        finally:
            emulator.terminate()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    seconds = parser.parse_args().seconds
    count = round(seconds * RATE)
    sent = np.random.default_rng(0).standard_normal((count + 1000, CHANNELS), np.float32) * 1e-4
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "signal.npy"), sent)
        history = record(Path(folder, "signal.npy"), Path(folder, "bag"), seconds)
        received = read_recording(Path(folder, "bag")).samples
    both = min(count, len(received))
    exact = int((received[:both] == sent[:both]).all(axis=1).sum())
    start = max(3, len(history) // 10)
    (early, cpu_early), (late, cpu_late) = history[start], history[-1]
    print(f"samples exact and in place: {exact} of {count}")
    print(f"memory at the end / after {start} s: {late / early:.3f} ({late:.0f} / {early:.0f} MB)")
    print(f"share of one core: {(cpu_late - cpu_early) / (len(history) - 1 - start):.3f}")
    return 0 if exact == count and late / early < MAX_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
