"""Loaders of the public recordings. docs/accuracy.md credits their authors."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emg_ros.recordings.recording import Recording
from emg_ros.support.arrays import Array

MYO_RATE = 200.0
WRIST = ("rest", "radial", "flexion", "ulnar", "extension")
COTE_ALLARD = (*WRIST, "close", "open")
THREE_DC = (*WRIST, "supination", "pronation", "power", "open", "chuck", "pinch")
MYO_READINGS = (
    "rest",
    "flexion",
    "extension",
    "radial",
    "ulnar",
    "pronation",
    "supination",
    "fist",
)
ELECTRODE_SHIFT = ("close", "open", "rest", "extension", "flexion")
ACTIVITIES = ("walk", "type", "write", "phone", "other")


class Wearer(NamedTuple):
    name: str
    train: Recording
    """One session, with the target gestures alone."""
    test: Recording
    """The other sessions, with untrained movements too."""


def data_parser(description: str | None) -> argparse.ArgumentParser:
    """A parser whose first argument is the folder of recordings."""

    def folder(text: str) -> Path:
        if not Path(text, "cote_allard").is_dir():
            raise argparse.ArgumentTypeError(f"{text} does not hold the public recordings")
        return Path(text)

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=folder, metavar="DATA")
    return parser


def join(clips: Iterable[tuple[Array, str | Array]], rate: float = MYO_RATE) -> Recording:
    """Put (samples, label or labels) end to end."""
    pairs = [(samples, np.broadcast_to(label, len(samples))) for samples, label in clips]
    samples, labels = (np.concatenate(column) for column in zip(*pairs, strict=True))
    return Recording(samples.astype(np.float32), rate, labels=labels)


def wearer_folders(data: Path, name: str) -> list[Path]:
    return sorted(path for path in (data / name).iterdir() if path.is_dir())


def cote_allard_sessions(folders: Sequence[Path], classes: int = 7) -> Recording:
    """Four rounds a session of the first `classes` gestures, 5 s each."""
    return join(
        (np.fromfile(folder / f"classe_{7 * turn + k}.dat", "<i2").reshape(-1, 8), COTE_ALLARD[k])
        for folder in folders
        for turn in range(4)
        for k in range(classes)
    )


def three_dc_session(folder: Path, classes: int = 11) -> Recording:
    def clip(turn: int, k: int) -> Array:
        [path] = (folder / "EMG").glob(f"3dc_EMG_gesture_{turn}_{k}.txt*")
        return np.loadtxt(path, delimiter=",")

    return join(((clip(turn, k), THREE_DC[k]) for turn in range(4) for k in range(classes)), 1000.0)


def myo_readings_sessions(folders: Sequence[Path], classes: int = 8) -> Recording:
    """A minute a gesture, which alternates with rest. Labels follow the cue."""
    paths = [folder / f"{k}.txt" for folder in folders for k in range(classes)]
    tables = (np.loadtxt(path, delimiter=",", dtype=int) for path in paths)
    return join((table[:, :8], np.take(MYO_READINGS, table[:, 8])) for table in tables)


def electrode_shift_session(
    folder: Path,
    repetitions: Iterable[int],
    gestures: Sequence[str] = ELECTRODE_SHIFT,
    seconds: float = 60.0,
) -> Recording:
    """The first `seconds` of each chosen repetition. `training` has 5, and each trial 2."""

    def clip(repetition: int, gesture: str) -> Array:
        path = folder / f"R_{repetition}_C_{ELECTRODE_SHIFT.index(gesture)}.csv"
        return np.loadtxt(path, delimiter=",")[: round(seconds * MYO_RATE)]

    return join((clip(r, gesture), gesture) for r in repetitions for gesture in gestures)


def daily_life(data: Path) -> Iterator[Recording]:
    """Two unlabelled minutes of each wearer's activities, named after the activity."""
    for folder in wearer_folders(data, "daily_life"):
        for activity in ACTIVITIES:
            table = np.loadtxt(folder / f"{activity}_EMG.csv", delimiter=",", dtype=np.float32)
            yield Recording(table[:, 1:], MYO_RATE, name=activity)


def cote_allard(data: Path) -> Iterator[Wearer]:
    for folder in wearer_folders(data, "cote_allard"):
        train = cote_allard_sessions([folder / "training0"], len(WRIST))
        yield Wearer(folder.name, train, cote_allard_sessions([folder / "Test0", folder / "Test1"]))


def three_dc(data: Path) -> Iterator[Wearer]:
    for folder in wearer_folders(data, "3dc"):
        train = three_dc_session(folder / "train", 7)
        yield Wearer(folder.name, train, three_dc_session(folder / "test"))


def myo_readings(data: Path) -> Iterator[Wearer]:
    for first in sorted((data / "myo_readings").glob("*-1")):
        name = first.name.removesuffix("-1")
        later = [first.with_name(f"{name}-{session}") for session in (2, 3)]
        yield Wearer(name, myo_readings_sessions([first], 7), myo_readings_sessions(later))


OPEN_SETS = {"cote_allard": cote_allard, "3dc": three_dc, "myo_readings": myo_readings}


DAY_TARGETS = ("flexion", "extension", "radial", "ulnar", "pronation", "supination")
EFFORT_TARGETS = ("flexion", "extension", "pronation", "supination")
EFFORT_ORDER = (60, 30, 80, 40, 70)


class Sessions:
    """One wearer of `days` or `effort`, whose clips are named session/movement/repetition."""

    def __init__(self, path: Path, rate: float) -> None:
        self.name, self._rate, self._clips = path.stem, rate, dict(np.load(path))
        self.sessions = sorted({key.partition("/")[0] for key in self._clips})

    def takes(self, session: str, movements: Sequence[str], turns: Iterable[int]) -> Recording:
        keys = ((f"{session}/{name}/{turn}", name) for turn in turns for name in movements)
        return join(((self._clips[key], name) for key, name in keys), self._rate)

    def paused(self, session: str, movements: Sequence[str], turns: Iterable[int]) -> Recording:
        """The same with rest before and after each movement."""
        order = [step for name in movements for step in ("rest", name)]
        return self.takes(session, [*order, "rest"], turns)


def days(data: Path) -> list[Sessions]:
    return [Sessions(path, MYO_RATE) for path in sorted((data / "days").glob("*.npz"))]


def efforts(data: Path) -> list[Sessions]:
    return [Sessions(path, 1000.0) for path in sorted((data / "effort").glob("*.npz"))]


def end_to_end(recordings: Sequence[Recording]) -> Recording:
    """Unlabelled samples get the empty label."""
    clips = ((r.samples, "" if r.labels is None else r.labels) for r in recordings)
    return join(clips, recordings[0].rate)
