"""A stream of Lab Streaming Layer, as a device."""

from __future__ import annotations

import contextlib
import time
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from emg_ros.plugin import (
    RATE_TOLERANCE,
    UNKNOWN_UNIT,
    Array,
    Chunk,
    Device,
    DeviceError,
    EmgError,
    StreamInfo,
    parse_unit,
    select,
    warn,
    within,
)
from emg_ros_plugins.devices.lsl.markers import Markers
from emg_ros_plugins.devices.lsl.stamps import StampGrid
from emg_ros_plugins.devices.lsl.streams import (
    Channel,
    channels_of,
    library,
    meaning_of,
    only_stream,
)

_TIMEOUT = 3.0
_BUFFER_SECONDS = 10
_ANOTHER_CLOCK = 60.0


class Lsl(Device):
    """A Lab Streaming Layer stream. The source is its name, NAME@HOST or source id."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        channels: str = "",
        unit: str | None = None,
        markers: str = "",
        scan_seconds: float = 1.0,
    ) -> None:
        within("scan_seconds", scan_seconds, 0.1, 60)
        self._unit = parse_unit(unit or "")
        if unit and not self._unit:
            raise EmgError(f"unit must be V, mV, uV or counts, not '{unit}'")
        self._source, self._given_rate, self._channels = source, rate, channels
        self._marker_source, self._scan_seconds = markers, scan_seconds
        self._identity: tuple[object, ...] | None = None
        self._inlet: Any = None
        self._markers: Markers | None = None

    def open(self) -> StreamInfo:
        pylsl = library()
        streams = pylsl.resolve_streams(self._scan_seconds)
        stream = only_stream(streams, self._source, "--source")
        if stream.channel_format() == pylsl.cf_string:
            raise EmgError(
                f"the LSL stream '{self._source}' holds text; it suits --option markers="
            )
        with self._reaching():
            # LSL's own recovery would hide the break, and the samples that it cost.
            self._inlet = pylsl.StreamInlet(stream, _BUFFER_SECONDS, recover=False)
            info = self._describe(stream, channels_of(self._inlet.info(_TIMEOUT)))
            if self._marker_source:
                markers = only_stream(streams, self._marker_source, "--option markers")
                self._markers = Markers(markers, self._marker_source, _TIMEOUT)
            self._inlet.time_correction(_TIMEOUT)
            self._inlet.open_stream(_TIMEOUT)
        self._ready: deque[Chunk] = deque()
        self._grid = StampGrid(info.rate)
        return info

    def read(self, timeout: float) -> Chunk | None:
        if not self._ready:
            with self._reaching():
                first, stamp = self._inlet.pull_sample(timeout)
                if first is None:
                    return None
                rest, stamps = self._inlet.pull_chunk(0.0)
                self._queue(np.array([first, *rest], dtype=float), np.array([stamp, *stamps]))
        return self._ready.popleft()

    def close(self) -> None:
        if self._inlet is not None:
            self._inlet.close_stream()
        if self._markers:
            self._markers.close()
        self._inlet = self._markers = None

    @contextlib.contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except (library().util.LostError, library().util.TimeoutError) as error:
            raise DeviceError(
                f"the LSL stream '{self._source}' does not answer; check its program and link"
            ) from error

    def _describe(self, stream: Any, channels: list[Channel]) -> StreamInfo:
        name, stated, given = stream.name(), stream.nominal_srate(), self._given_rate
        if not (rate := stated or given):
            raise EmgError(f"the LSL stream '{name}' states no rate; give it with --rate HZ")
        if given and abs(given / rate - 1) > RATE_TOLERANCE:
            raise EmgError(f"--rate {given:g} contradicts the LSL stream, which has {rate:g} Hz")
        self._columns = [n for n, channel in enumerate(channels) if channel.type == "EMG"]
        if self._channels or not self._columns:
            self._columns = select([c.name for c in channels], self._channels or "all", "channels")
        chosen = [channels[n] for n in self._columns]
        meanings = [self._meaning(channel) for channel in chosen]
        if len(units := {unit for unit, _ in meanings}) > 1:
            listed = ", ".join(f"{c.name} ({c.unit or 'no unit'})" for c in chosen)
            raise EmgError(f"the channels differ in unit; choose with --option channels=: {listed}")
        self._factors = np.array([factor for _, factor in meanings])
        # After a drop, a channel must not come to mean another muscle or another wearer.
        identity = stream.hostname(), rate, chosen
        if self._identity not in (None, identity):
            raise DeviceError(
                f"the LSL stream '{name}' is back with another host, rate or channels"
            )
        self._identity, names = identity, tuple(channel.name for channel in chosen)
        where = f"LSL {name}@{stream.hostname()}"
        return StreamInfo(rate, len(names), units.pop(), where, max_lag=0.05, channel_names=names)

    def _meaning(self, channel: Channel) -> tuple[str, float]:
        stated = meaning_of(channel.unit)
        if stated and self._unit and stated != self._unit:
            raise EmgError(f"unit contradicts the LSL stream, whose unit is {channel.unit}")
        return stated or self._unit or (UNKNOWN_UNIT, 1.0)

    def _queue(self, values: Array, stamps: Array) -> None:
        times = stamps + self._inlet.time_correction(_TIMEOUT)
        now = library().local_clock()
        if not abs(now - times[-1]) < _ANOTHER_CLOCK:
            warn(
                f"the stamps of '{self._source}' are not on LSL's clock, so arrival times are used"
            )
            times += now - times[-1]
        to_steady = time.monotonic() - now
        samples = values[:, self._columns] * self._factors
        labels = self._markers.labels(times) if self._markers else None
        lost = self._grid.lost_before(stamps)
        starts = [0, *(np.flatnonzero(lost[1:]) + 1).tolist()]
        for start, end in zip(starts, [*starts[1:], len(samples)], strict=True):
            own = None if labels is None else labels[start:end]
            taken = float(times[end - 1] + to_steady)
            self._ready.append(Chunk(samples[start:end], int(lost[start]), own, taken=taken))
