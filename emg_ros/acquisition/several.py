"""Several emulated devices that play one signal, for the `multi` device."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np

from emg_ros.acquisition.link import Link, LinkSettings
from emg_ros.contracts import Chunk, StreamInfo
from emg_ros.contracts.emulator import Emulator, Endpoint
from emg_ros.support.errors import EmgError


class Several(Emulator):
    """Devices of one kind on one wearer. Each plays an equal share of the channels."""

    def __init__(self, device: str, parts: Sequence[Emulator]) -> None:
        # All go by a link, or those without one would be ahead by its latency.
        self.parts = [p if isinstance(p, Link) else Link(p, LinkSettings()) for p in parts]
        self.poll = Link.poll
        self._device = device

    def open(self, signal: StreamInfo) -> Endpoint:
        width, odd = divmod(signal.channels, len(self.parts))
        if odd:
            raise EmgError(f"{len(self.parts)} devices cannot share {signal.channels} channels")
        share = dataclasses.replace(signal, channels=width, channel_names=())
        ends = {chr(ord("a") + n): part.open(share) for n, part in enumerate(self.parts)}
        if any(end.environment for end in ends.values()):
            raise EmgError(f"a driver can reach only one emulated {self._device} at a time")
        return Endpoint(
            ",".join(f"{name}={self._device}:{end.source}" for name, end in ends.items()),
            ends["a"].rate,
            {f"{name}.{k}": v for name, end in ends.items() for k, v in end.options.items()},
            device="multi",
        )

    def serve(self, timeout: float) -> bool:
        wanted = [part.serve(timeout / len(self.parts)) for part in self.parts]
        return all(wanted)

    def begin(self) -> None:
        for part in self.parts:
            part.begin()

    def send(self, chunk: Chunk) -> None:
        shares = np.hsplit(chunk.samples, len(self.parts))
        for part, samples in zip(self.parts, shares, strict=True):
            part.send(Chunk(samples, chunk.lost))

    def drop(self) -> None:
        """One link breaks, which is enough to stop them all."""
        self.parts[-1].drop()

    def close(self) -> None:
        for part in self.parts:
            part.close()
