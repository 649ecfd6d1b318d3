"""Putting the samples of devices with clocks of their own side by side."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array, Chunk, Frame

# Over half a period, so that an offset near one half does not slip back and forth.
_SLIP = 0.6
_KEPT_SECONDS = 3.0


class Track:
    """One device's latest samples, with their numbers, times and labels."""

    def __init__(self) -> None:
        self.numbers, self.times = np.empty(0, dtype=np.int64), np.empty(0)
        self.samples: Array = np.empty(0)
        self.labels: Array | None = None
        self.period = 1.0
        self.offset: int | None = None
        """Its number for a sample, less the first device's."""

    def add(self, frame: Frame) -> None:
        self.period = 1 / (frame.info.rate * frame.info.speed)
        steps, width = np.arange(len(frame.samples)), frame.samples.shape[1]
        self.numbers = np.concatenate([self.numbers, frame.first_sample + steps])
        self.times = np.concatenate([self.times, frame.stamp_ns / 1e9 + steps * self.period])
        self.samples = np.concatenate([self.samples.reshape(-1, width), frame.samples])
        if frame.labels is not None:
            self.labels = frame.labels if self.labels is None else np.r_[self.labels, frame.labels]
        self.discard(len(self.numbers) - max(len(steps), round(_KEPT_SECONDS / self.period)))

    def discard(self, count: int) -> None:
        if count > 0:
            self.numbers, self.times = self.numbers[count:], self.times[count:]
            self.samples = self.samples[count:]
            self.labels = None if self.labels is None else self.labels[count:]

    def partner(self, number: int, time: float) -> int:
        """Its number for the first device's sample of this number and time."""
        near = min(int(np.searchsorted(self.times, time)), len(self.times) - 1)
        exact = self.numbers[near] + (time - self.times[near]) / self.period - number
        if self.offset is None or abs(exact - self.offset) > _SLIP:
            self.offset = round(float(exact))
        return number + self.offset


class Aligner:
    """Gives each sample of the first device the nearest one of each other device.

    As the clocks drift, a sample of another device is now and then left out or used twice. None is
    interpolated, which would change its spectrum. An instant that any device has lost is lost.
    """

    def __init__(self, devices: int) -> None:
        self._tracks = [Track() for _ in range(devices)]
        self._next: int | None = None

    def add(self, device: int, frame: Frame) -> None:
        self._tracks[device].add(frame)

    def take(self) -> Chunk | None:
        """Remove the instants that every device has delivered, up to the next loss."""
        first, *others = self._tracks
        while all(len(track.numbers) for track in self._tracks):
            # Short pieces, within which no clock drifts by much.
            numbers = first.numbers[: max(1, round(0.02 / first.period))]
            numbers = numbers[numbers - numbers[0] == np.arange(len(numbers))]
            steps, places = np.arange(len(numbers)), []
            whole, ready = np.ones(len(numbers), bool), len(numbers)
            for track in others:
                wanted = track.partner(int(numbers[0]), first.times[0]) + steps
                ready = min(ready, int((wanted <= track.numbers[-1]).sum()))
                places.append(
                    np.minimum(np.searchsorted(track.numbers, wanted), len(track.numbers) - 1)
                )
                whole &= track.numbers[places[-1]] == wanted
            if not ready:
                break
            count = int(np.argmin(np.r_[whole[:ready] == whole[0], False]))
            chunk = self._join([steps[:count], *(p[:count] for p in places)]) if whole[0] else None
            first.discard(count)
            for track, place in zip(others, places, strict=True):
                track.discard(int(place[0]) - round(0.1 / track.period))
            if chunk:
                return chunk
        return None

    def _join(self, places: list[Array]) -> Chunk:
        first, pairs = self._tracks[0], list(zip(self._tracks, places, strict=True))
        start, count = int(first.numbers[0]), len(places[0])
        lost = 0 if self._next is None else start - self._next
        self._next = start + count
        labels = next((t.labels[place] for t, place in pairs if t.labels is not None), None)
        samples = np.hstack([track.samples[place] for track, place in pairs])
        return Chunk(samples, lost, labels, taken=float(first.times[count - 1]))
