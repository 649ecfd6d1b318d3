"""The labelled bag of a calibration, written as it goes."""

from __future__ import annotations

import dataclasses
import shutil
from collections.abc import Container
from pathlib import Path

import numpy as np

from emg_ros.contracts import Frame
from emg_ros.recordings import BagWriter


class TakeBag:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._frames: list[tuple[Frame, int, str]] = []
        self._writer: BagWriter | None = None

    @property
    def empty(self) -> bool:
        return not self._frames

    def write(self, frame: Frame, take: int, label: str) -> None:
        self._writer = self._writer or BagWriter(self.path)
        self._writer.write(dataclasses.replace(frame, labels=np.full(len(frame.samples), label)))
        self._frames.append((frame, take, label))

    def unlabel(self, takes: Container[int]) -> None:
        """Keep the samples of these takes, but not their labels.

        A bag cannot be edited, so it is written again. The old one stays until that is done.
        """
        if self.empty:
            return
        self.close()
        previous = self.path.rename(self.path.with_name(f"{self.path.name}.previous"))
        frames, self._frames = self._frames, []
        for frame, take, label in frames:
            self.write(frame, take, "" if take in takes else label)
        shutil.rmtree(previous)

    def close(self) -> None:
        if self._writer:
            self._writer.close()
            self._writer = None
