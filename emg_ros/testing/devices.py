"""The contract of a device."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import pytest

from emg_ros.acquisition import make_device
from emg_ros.contracts import Chunk, Device, StreamInfo
from emg_ros.recordings import UNKNOWN_UNIT

SIGNAL_SECONDS = 0.25
PATIENCE_SECONDS = 10.0


class DeviceContract:
    """Opens the device, which must be there to be reached: the hardware, or a stand-in.

    Override the fixture `closed` to start a stand-in first.
    """

    device: ClassVar[str]
    source: ClassVar[str] = ""
    rate: ClassVar[float | None] = None
    options: ClassVar[Mapping[str, Any]] = {}

    @pytest.fixture
    def closed(self) -> Iterator[Device]:
        made = make_device(self.device, self.source, self.rate, self.options)
        yield made
        made.close()

    def test_it_says_what_it_delivers(self, closed: Device) -> None:
        info = closed.open()
        assert info.rate > 0 and info.channels > 0 and info.speed > 0
        assert info.unit in ("V", "counts", UNKNOWN_UNIT, ""), "voltages must be in volts"
        assert len(info.channel_names) in (0, info.channels)

    def test_its_chunks_are_as_it_says(self, closed: Device) -> None:
        info = closed.open()
        for chunk in _chunks(closed, info):
            assert chunk.samples.shape[1:] == (info.channels,), "samples are (time, channels)"
            assert chunk.samples.dtype.kind in "fiu" and chunk.lost >= 0
            assert chunk.labels is None or len(chunk.labels) == len(chunk.samples)
            assert chunk.battery is None or 0 <= chunk.battery <= 1

    def test_it_does_not_write_over_samples_that_it_has_given(self, closed: Device) -> None:
        kept = [(c.samples, c.samples.tobytes()) for c in _chunks(closed, closed.open())]
        assert all(samples.tobytes() == first for samples, first in kept)

    def test_it_may_be_closed_at_any_time_and_opened_again(self, closed: Device) -> None:
        closed.close()
        before = closed.open()
        closed.close()
        closed.close()
        after = closed.open()
        assert (after.channels, after.unit) == (before.channels, before.unit)
        assert after.rate == pytest.approx(before.rate, rel=0.02)
        assert list(_chunks(closed, after))


def _chunks(device: Device, info: StreamInfo) -> Iterator[Chunk]:
    count, deadline = 0, time.monotonic() + PATIENCE_SECONDS
    while count < SIGNAL_SECONDS * info.rate:
        assert time.monotonic() < deadline, f"only {count} samples came in {PATIENCE_SECONDS:g} s"
        try:
            chunk = device.read(0.1)
        except EOFError:
            assert count, "it ended before its first sample"
            return
        if chunk is not None:
            count += len(chunk.samples)
            yield chunk
