"""A synthetic wearer, in real time."""

from __future__ import annotations

import itertools
import math
import time

import numpy as np

from emg_ros.plugin import (
    FAULTS,
    FULL_SCALE,
    MOVEMENTS,
    UNIT,
    Chunk,
    Device,
    EmgError,
    Fault,
    StreamInfo,
    SyntheticWearer,
    convert,
    unknown_name,
)

TOUR = (
    "rest:1,flexion:1.5,rest:1,shrug:1.5,rest:1,fist:1.5,fist+flat:1,rest:1,"
    "open:2,rest:1,extension:2,rest:1,wave:2,rest:1,rest+hum:1.5,rest:1,"
    "fist:2,rest:1,open:2,rest:1,flexion:2,rest:1,extension:1.5"
)
CHUNK_SECONDS = 0.01
LOWEST_RATE, MOST_CHANNELS = 100.0, 256


class Simulator(Device):
    """Synthetic EMG: gestures, untrained movements and electrode faults, from a seed.

    `script` is repeated for ever. Each of its steps is MOVEMENT[+FAULT]:SECONDS.
    """

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        channels: int = 8,
        seed: int = 0,
        speed: float = 1.0,
        script: str = TOUR,
    ) -> None:
        rate = rate or 200.0
        if source:
            raise EmgError(f"it reads no source, but was given '{source}'")
        if rate < LOWEST_RATE:
            raise EmgError(f"the rate must be at least {LOWEST_RATE:g} Hz, not {rate:g}")
        if not 1 <= channels <= MOST_CHANNELS:
            raise EmgError(f"channels must be from 1 to {MOST_CHANNELS}, not {channels}")
        if speed <= 0 or seed < 0:
            raise EmgError(f"speed {speed:g} must be above 0, and seed {seed} not below it")
        self._info = StreamInfo(rate, channels, UNIT, "simulator", speed, max_lag=None)
        self._seed = seed
        self._script = [_parse_step(step) for step in script.split(",")]
        self._chunk = max(1, round(CHUNK_SECONDS * rate * speed))
        self._cue = ""

    def open(self) -> StreamInfo:
        self._wearer = SyntheticWearer(self._info.rate, self._info.channels, self._seed)
        self._steps = itertools.cycle(self._script)
        self._acting, self._movement = "", ""
        self._left = self._sent = 0
        self._start = time.monotonic()
        return self._info

    def read(self, timeout: float) -> Chunk | None:
        if self._left == 0 or self._cue != self._acting:
            self._next_step()
        count = min(self._chunk, self._left)
        due = self._start + (self._sent + count) / (self._info.rate * self._info.speed)
        wait = due - time.monotonic()
        time.sleep(min(max(wait, 0.0), timeout))
        if wait > timeout:
            return None
        self._sent += count
        self._left -= count
        samples = self._wearer.samples(count)
        if self._fault:
            samples = self._fault.spoil(samples)
        return Chunk(samples, labels=np.full(count, self._movement))

    def close(self) -> None:
        """There is nothing to let go of."""

    def act(self, cue: str) -> None:
        cue = "shrug" if cue == "other" else cue  # A calibration asks for movements to ignore.
        if cue:
            _parse_action(cue)
        self._cue = cue

    def _next_step(self) -> None:
        self._acting = cue = self._cue
        movement, fault, seconds = (*_parse_action(cue), 60.0) if cue else next(self._steps)
        if movement != self._movement:
            self._wearer.begin(movement)
        self._movement = movement
        self._fault = Fault(fault, self._info.rate, FULL_SCALE) if fault else None
        self._left = math.ceil(round(seconds * self._info.rate, 6))


def _parse_action(action: str) -> tuple[str, str]:
    movement, _, fault = action.strip().partition("+")
    if movement not in MOVEMENTS:
        raise unknown_name("simulated movement", movement, MOVEMENTS)
    if fault and fault not in FAULTS:
        raise unknown_name("fault", fault, FAULTS)
    return movement, fault


def _parse_step(step: str) -> tuple[str, str, float]:
    action, _, duration = step.partition(":")
    seconds = convert(duration, float, f"the seconds of '{step}'")
    if seconds < CHUNK_SECONDS:
        raise EmgError(f"the step '{step}' must last at least {CHUNK_SECONDS:g} s")
    return *_parse_action(action), seconds
