"""A device plugin that plays real clips on cue, with faults injected, as the simulator does."""

import time

import numpy as np

from emg_ros import hookimpl
from emg_ros.contracts import Chunk, Device, StreamInfo
from emg_ros.signal.faults import Fault

RATE, CHUNK = 200, 2
LOST = 12  # 60 ms, which is too long to be ridden over.


class CuedRecording(Device):
    """`source` is an .npz file with one clip for each movement."""

    def __init__(self, source: str) -> None:
        self._clips = dict(np.load(source))
        self._playing = ("rest", None)

    def open(self):
        self._count, self._start = 0, time.monotonic()
        return StreamInfo(RATE, 8, "counts", "cued recording", max_lag=None)

    def act(self, cue):
        movement, _, fault = cue.partition("+")
        self._playing = (movement, Fault(fault, RATE, 127, channel=3) if fault else None)

    def read(self, timeout):
        movement, fault = self._playing
        lost = LOST if fault and fault.kind == "lost" else 0
        self._count += lost
        rows = np.arange(self._count, self._count + CHUNK)
        self._count += CHUNK
        time.sleep(max(0.0, self._start + self._count / RATE - time.monotonic()))
        samples = self._clips[movement].take(rows, axis=0, mode="wrap")
        if lost:
            return Chunk(samples, lost=lost)
        return Chunk(fault.spoil(samples) if fault else samples)

    def close(self):
        pass


@hookimpl
def emg_ros_devices():
    return {"cued": CuedRecording}
