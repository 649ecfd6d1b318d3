"""Do inspect, predict and evaluate stream? Time for ten times the length, and memory for an hour.

The recording has 16 channels at 2 kHz, and the model is `default`. Starting Python flatters the
ratio, so it is also given with the time for 18 s of signal taken off.

python -m benchmarks.reading [--minutes 60]
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from emg_ros.contracts import Frame, StreamInfo
from emg_ros.decoding.model_file import save_decoder
from emg_ros.decoding.recipe import load_recipe
from emg_ros.recordings import BagWriter
from emg_ros.signal.synthetic import MOVEMENTS, perform, training_recording
from emg_ros.training.trainer import train

RATE, CHANNELS = 2000, 16
ROUND_SECONDS = 18
MAX_RATIO, MAX_MEGABYTES = 11, 500
SCRIPT = [step for name in MOVEMENTS if name != "rest" for step in (("rest", 1.0), (name, 2.0))]
ROUND = perform(SCRIPT, RATE, CHANNELS)
VERBS = {
    "inspect": ["inspect", "{take}"],
    "predict": ["predict", "model.emg", "{take}", "-o", "decisions.csv"],
    "evaluate": ["evaluate", "model.emg", "{take}", "--html=report.html", "--json=report.json"],
}
# A child's peak memory starts at its parent's, so a small process stands between.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def write_csv(path: Path, rounds: int) -> None:
    rows = zip(ROUND.samples.astype(int).tolist(), ROUND.labels, strict=True)
    text = "".join(f"{','.join(map(str, row))},{label}\n" for row, label in rows)
    with path.open("w") as file:
        file.write("".join(f"ch{n + 1}," for n in range(CHANNELS)) + "label\n")
        file.writelines(text for _ in range(rounds))


def write_bag(path: Path, rounds: int) -> None:
    info, size = StreamInfo(RATE, CHANNELS, "counts", ""), RATE // 50
    with BagWriter(path) as bag:
        for first in range(0, rounds * len(ROUND.samples), size):
            part = slice(start := first % len(ROUND.samples), start + size)
            stamp = first * 10**9 // RATE
            bag.write(Frame(ROUND.samples[part], first, stamp, info, labels=ROUND.labels[part]))


def measure(words: list[str], folder: str) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of one command."""
    command = [
        sys.executable,
        "-c",
        METER,
        sys.executable,
        "-m",
        "emg_ros",
        *words,
        f"--rate={RATE}",
    ]
    seconds, kilobytes = subprocess.check_output(command, cwd=folder).split()
    return float(seconds), int(kilobytes) / 1000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=60, choices=range(6, 601), metavar="N")
    tenth, missed = round(6 * parser.parse_args().minutes / ROUND_SECONDS), False
    decoder = train([training_recording(1, RATE, CHANNELS)], load_recipe("default"))
    for take, write in (("take.csv", write_csv), ("bag", write_bag)):
        figures: dict[str, list[tuple[float, float]]] = {verb: [] for verb in VERBS}
        for rounds in (1, 1 + tenth, 1 + 10 * tenth):
            with tempfile.TemporaryDirectory() as folder:
                save_decoder(decoder, Path(folder, "model.emg"))
                write(Path(folder, take), rounds)
                for verb, words in VERBS.items():
                    figures[verb].append(measure([w.format(take=take) for w in words], folder))
        for verb, ((start, _), (short, _), (long, megabytes)) in figures.items():
            print(
                f"{verb} {take}: ten times the length takes {long / short:.1f} times as long, "
                f"or {(long - start) / (short - start):.1f} without the start; "
                f"{10 * tenth * ROUND_SECONDS / long:.0f} times real time; {megabytes:.0f} MB",
                flush=True,
            )
            missed |= long / short > MAX_RATIO or megabytes > MAX_MEGABYTES
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
