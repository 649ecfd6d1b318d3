"""Recording a device into a bag or a CSV file."""

from __future__ import annotations

import dataclasses
import math
import queue
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from emg_ros.acquisition.acquisition import Acquisition, Status
from emg_ros.contracts import Device, Frame
from emg_ros.recordings import BagWriter
from emg_ros.recordings.bags.definitions import known_types
from emg_ros.recordings.choices import warn
from emg_ros.recordings.writing import CsvWriter, refuse_existing
from emg_ros.support.errors import EmgError
from emg_ros.support.progress import progress

_QUEUED_FRAMES = 4096
_GRACE = 2.0
"""How long past its end a recording waits for late samples."""


class Recorder:
    """Writes on the caller's thread, so that a slow disk does not hold up the device."""

    def __init__(self, device: Device, path: Path, storage: str | None = None) -> None:
        refuse_existing(path)
        self._csv = path.suffix.lower() == ".csv"
        if self._csv and storage:
            raise EmgError(f"--storage is for bags, but {path} is a CSV file")
        if not self._csv:
            known_types()  # This takes a while, which is better spent before samples come.
        self._path, self._storage = (
            path,
            storage or ("sqlite3" if path.suffix == ".db3" else "mcap"),
        )
        self._frames: queue.Queue[Frame] = queue.Queue(_QUEUED_FRAMES)
        self._done = threading.Event()
        # Late samples are useless to a robot, but as good as any in a recording.
        self._acquisition = Acquisition(device, self._enqueue, max_age=math.inf)
        self._writer: BagWriter | CsvWriter | None = None
        self._problem = ""
        self.samples = 0
        self._spanned = 0

    def run(self, seconds: float | None, stop: threading.Event, wait: float = 0.0) -> Status:
        """Record `seconds` of signal, or until `stop`. Nothing is created until samples come.

        A device that cannot be reached at the start is tried for `wait` seconds. The status
        counts as lost what is missing from the recording.
        """
        if seconds is not None and not 0 < seconds < math.inf:
            raise EmgError(f"--seconds must be above 0, not {seconds:g}")
        self._acquisition.start()
        try:
            first = self._first_frame(stop, wait)
            self._writer = (
                CsvWriter(self._path) if self._csv else BagWriter(self._path, self._storage)
            )
            total = math.ceil(seconds) if seconds else None
            for _ in progress(self._write(first, seconds or math.inf, stop), "seconds", total):
                pass
            status = self._acquisition.status()
            if status.wrong_rate:
                raise EmgError(f"{status.problem}; {self._path} is kept, but states the wrong rate")
            return dataclasses.replace(status, lost=self._spanned - self.samples)
        finally:
            self._done.set()
            self._acquisition.stop()
            if self._writer:
                self._writer.close()

    def _enqueue(self, frame: Frame) -> None:
        while not self._done.is_set():
            try:
                return self._frames.put(frame, timeout=0.1)
            except queue.Full:
                continue

    def _next(self) -> tuple[Frame | None, Status]:
        # The status comes first: all frames from before an end are then already in the queue.
        status = self._acquisition.status()
        try:
            return self._frames.get(timeout=0.05), status
        except queue.Empty:
            if status.fatal:
                raise EmgError(status.problem) from None
            return None, status

    def _first_frame(self, stop: threading.Event, wait: float) -> Frame:
        deadline = time.monotonic() + wait
        while True:
            frame, status = self._next()
            if frame:
                return frame
            if stop.is_set() or status.finished or (status.problem and time.monotonic() > deadline):
                raise EmgError(status.problem or "no samples came, so nothing was recorded")

    def _write(self, first: Frame, seconds: float, stop: threading.Event) -> Iterator[None]:
        """Write frames, and yield once for each second of signal."""
        assert self._writer
        info, ticks = first.info, 0
        wanted = max(1, round(min(seconds * info.rate, 2**62)))
        deadline = time.monotonic() + seconds / info.speed + _GRACE
        frame: Frame | None = first
        written_at, away_at_stop = time.monotonic(), False
        while True:
            if frame:
                if (frame.info.rate, frame.info.channels) != (info.rate, info.channels):
                    raise EmgError(f"the device's rate or channels changed, so {self._path} ends")
                before = frame.first_sample - first.first_sample
                if (room := wanted - before) > 0:
                    labels = None if frame.labels is None else frame.labels[:room]
                    frame = dataclasses.replace(frame, samples=frame.samples[:room], labels=labels)
                    self._writer.write(frame)
                    self.samples += len(frame.samples)
                self._spanned = min(wanted, before + len(frame.samples))
                written_at = time.monotonic()
                if room <= len(frame.samples):
                    return
                while before >= (ticks + 1) * info.rate:
                    ticks += 1
                    yield
            if stop.is_set() and not self._done.is_set():
                away_at_stop = not self._acquisition.status().connected
                self._acquisition.stop()  # What it holds back or has queued is still written.
                self._done.set()
            frame, status = self._next()
            if status.problem and status.problem != self._problem and not status.fatal:
                warn(status.problem)
            self._problem = status.problem
            # A slow clock takes longer, so the end is only overdue once nothing comes.
            overdue = info.max_lag is not None and time.monotonic() > max(
                deadline, written_at + _GRACE
            )
            if frame is None and (status.finished or overdue or self._done.is_set()):
                if not status.finished and (overdue or away_at_stop):
                    away = round((time.monotonic() - written_at) * info.rate)
                    self._spanned = min(wanted, self._spanned + away)
                return
