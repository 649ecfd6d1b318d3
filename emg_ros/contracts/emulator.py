"""What a stand-in for a device must provide."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from emg_ros.contracts.device import Chunk, StreamInfo


@dataclass(frozen=True)
class Endpoint:
    """What a driver needs to reach an emulator."""

    source: str
    rate: float | None = None
    options: dict[str, str] = field(default_factory=dict)
    environment: dict[str, str] = field(default_factory=dict)
    device: str = ""
    """The driver, if it is not named as the emulator is."""


class Emulator(ABC):
    """The device's side of a wire protocol. One thread makes all calls.

    The constructor takes the emulator's options as annotated keywords.
    """

    packet = 1
    """How many samples travel, and are lost, together. `open` may set it."""
    poll = 0.02
    """The seconds after which `serve` must be called again while samples flow."""

    @abstractmethod
    def open(self, signal: StreamInfo) -> Endpoint:
        """Start listening, or raise `EmgError` if the device could not give such a signal."""

    @abstractmethod
    def serve(self, timeout: float) -> bool:
        """Answer the driver for up to `timeout` seconds. Returns whether it wants samples."""

    def begin(self) -> None:  # noqa: B027 - most need not know
        """The signal starts afresh."""

    @abstractmethod
    def send(self, chunk: Chunk) -> None:
        """Put samples on the wire. Lost ones and NaN go missing as they do on the device."""

    @abstractmethod
    def drop(self) -> None:
        """Break the link, as an unplugged cable or a radio out of range does."""

    @abstractmethod
    def close(self) -> None:
        """Stop listening. Safe to call at any time."""
