"""Driving the real drivers through the emulators."""

import contextlib
import math
import os
import threading
import time
from unittest import mock

import numpy as np

from emg_ros.acquisition import Acquisition, make_device
from emg_ros.acquisition.emulation import make_emulator, open_emulator, play
from emg_ros.contracts import Chunk, Device, StreamInfo


def counts(length, channels=8, seed=0):
    """Noise that fills the range of int8."""
    return np.random.default_rng(seed).integers(-128, 128, (length, channels)).astype(np.float32)


def wait_until(condition, seconds=15):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
    return result


class Scripted(Device):
    """Plays `samples` in real time, `size` at once. Those in `withheld` are never sent."""

    def __init__(self, samples, rate=200.0, unit="counts", size=2, withheld=(), stall=(0, 0)):
        self.samples, self.size, self.withheld, self.stall = samples, size, set(withheld), stall
        self.info = StreamInfo(rate, samples.shape[1], unit, "script")

    def open(self):
        self.start, self.position = time.monotonic(), 0
        return self.info

    def read(self, timeout):
        if self.position >= len(self.samples):
            raise EOFError
        first, due = self.position, (self.position + self.size) / self.info.rate
        if self.stall[0] < due < self.stall[1]:
            due = self.stall[1]
        wait = self.start + due - time.monotonic()
        time.sleep(min(max(wait, 0), timeout))
        if wait > timeout:
            return None
        self.position += self.size
        return None if first in self.withheld else Chunk(self.samples[first : self.position])

    def close(self):
        pass


class Collector(Acquisition):
    def __init__(self, device, **options):
        self.frames, self.motion, self.problems = [], [], set()
        super().__init__(device, self.frames.append, on_motion=self._note, **options)

    def _note(self, motion, stamp):
        self.motion.append(motion)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def samples(self):
        return np.concatenate([frame.samples for frame in self.frames])

    @property
    def numbers(self):
        return np.concatenate([f.first_sample + np.arange(len(f.samples)) for f in self.frames])

    def wait_for(self, count):
        wait_until(lambda: sum(len(f.samples) for f in self.frames) >= count or self.status().fatal)
        assert not self.status().fatal, self.status().problem
        return self.samples[:count]

    def problem(self):
        return wait_until(lambda: self.status().problem)


class Rig:
    def __init__(self, name, emulator, endpoint):
        self.name, self.emulator, self.endpoint = name, emulator, endpoint

    def device(self, **changes):
        options = {"source": self.endpoint.source, "rate": self.endpoint.rate}
        options |= self.endpoint.options | changes
        return make_device(
            self.endpoint.device or self.name, options.pop("source"), options.pop("rate"), options
        )

    def collector(self, **options):
        return Collector(self.device(), **{"max_age": 10.0, **options})


@contextlib.contextmanager
def emulated(name, signal, drop_after=math.inf, emulator=None, devices=1, **options):
    options |= {"port": 0} if name == "trigno" else {}
    emulator = emulator or make_emulator(name, options, devices)
    endpoint, stop = open_emulator(emulator, signal), threading.Event()
    thread = threading.Thread(target=play, args=(emulator, signal, stop, drop_after))
    thread.start()
    try:
        with mock.patch.dict(os.environ, endpoint.environment):
            yield Rig(name, emulator, endpoint)
    finally:
        stop.set()
        thread.join()
        emulator.close()


def as_counts(name, samples):
    """Undo the scale that an emulator gives to counts."""
    if name == "trigno":
        return samples * 2**17 - 0.5
    return np.rint(samples.astype(float) * 2**23 / 2.5) if name == "ad7124" else samples
