"""What a source of samples must provide."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError


class DeviceError(EmgError):
    """The device cannot be reached now. The message says what to do; the driver tries again.

    For settings that can never work, raise a plain `EmgError`, which ends the driver.
    """


@dataclass(frozen=True)
class StreamInfo:
    """What an opened device delivers."""

    rate: float
    channels: int
    unit: str
    hardware_id: str
    speed: float = 1.0
    """Seconds of signal for each second of real time; only a replay departs from 1."""
    max_lag: float | None = 0.25
    """Samples that stay this many seconds behind the clock mean that others were lost unseen.

    None is for a source that can wait, such as a replay: nothing of it is ever lost or dropped.
    """
    loss_unit: int = 1
    """An unseen loss is a multiple of this many samples: the protocol shows the remainder."""
    channel_names: tuple[str, ...] = ()
    """One for each channel, or none."""


@dataclass(frozen=True)
class Motion:
    """One reading of an inertial sensor, in the conventions of `sensor_msgs/Imu`.

    What the sensor does not measure is NaN.
    """

    orientation: tuple[float, float, float, float]
    """A quaternion: x, y, z, w."""
    acceleration: tuple[float, float, float]
    """m/s²."""
    angular_velocity: tuple[float, float, float]
    """rad/s."""
    sensor: str = ""
    """Which one, where a device has several."""


@dataclass(frozen=True)
class Chunk:
    """Consecutive samples, shaped (time, channels)."""

    samples: Array
    lost: int = 0
    """How many samples are known to be missing just before these."""
    labels: Array | None = None
    """What the wearer was doing at each sample, where the source knows it."""
    motion: tuple[Motion, ...] = ()
    """The inertial readings that came since the last chunk."""
    battery: float | None = None
    """The charge from 0 to 1, where the device tells it."""
    taken: float | None = None
    """When the last sample was taken, on `time.monotonic`, where the source knows it."""


@dataclass(frozen=True)
class Frame:
    """Consecutive samples, as they are published and recorded."""

    samples: Array
    """(time, channels), float32."""
    first_sample: int
    """Jumps on every loss and reconnection, and never goes back."""
    stamp_ns: int
    """When the first sample was taken."""
    info: StreamInfo
    labels: Array | None = None

    def stamp_of(self, index: int) -> int:
        """When one of the samples was taken, in nanoseconds."""
        return self.stamp_ns + round(index * 1e9 / (self.info.rate * self.info.speed))


class Device(ABC):
    """A source of EMG. One thread makes all calls, and may `open` again after `close`.

    The constructor takes `source: str`, `rate: float | None` and the device's own options as
    annotated keywords. It checks them and touches no hardware. One that is made of other devices
    declares `member_options: dict[str, str]`, which gets every option with a dot in its key.
    """

    @abstractmethod
    def open(self) -> StreamInfo:
        """Connect and start streaming, or raise `DeviceError`."""

    @abstractmethod
    def read(self, timeout: float) -> Chunk | None:
        """Wait up to `timeout` seconds for samples.

        Raise `DeviceError` when the link is lost, and `EOFError` when a recording has ended.
        """

    @abstractmethod
    def close(self) -> None:
        """Stop streaming and let go of the hardware. Safe to call at any time."""

    def vibrate(self) -> None:  # noqa: B027 - most devices cannot
        """Give the wearer a short signal without waiting for it, if the device can."""
