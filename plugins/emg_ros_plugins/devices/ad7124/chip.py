"""What the AD7124's codes mean, and how fast it can convert."""

from __future__ import annotations

from dataclasses import dataclass

from emg_ros.plugin import Array, EmgError

CLOCK_HZ = 614_400
"""At full power."""
MAX_CODE = 2**24 - 1
MAX_CHANNELS = 16
_GAINS = (1, 2, 4, 8, 16, 32, 64, 128)
_DEAD_CYCLES = 30


@dataclass(frozen=True)
class Scale:
    """The analogue settings, which the codes do not reveal."""

    reference: float = 2.5
    gain: int = 1
    amplifier_gain: float = 1.0
    bipolar: bool = True

    def __post_init__(self) -> None:
        if self.gain not in _GAINS:
            raise EmgError(f"gain must be one of {', '.join(map(str, _GAINS))}, not {self.gain}")
        if self.reference <= 0 or self.amplifier_gain <= 0:
            raise EmgError("reference and amplifier_gain must be above 0")

    def volts(self, codes: Array) -> Array:
        """Bipolar codes are offset binary: V = (code / 2²³ − 1) × reference / gain."""
        share = codes / 2**23 - 1 if self.bipolar else codes / 2**24
        return share * (self.reference / self.gain / self.amplifier_gain)


def scan_rate(channels: int, fs: int, order: int = 4) -> float:
    """Each channel's rate at full power, for the filter word `fs` and a sinc filter's order.

    Channels take turns, and the filter settles afresh for each: f / (n × (32 × k × FS + 30)).
    """
    if channels == 1:
        return CLOCK_HZ / (32 * fs)
    return CLOCK_HZ / (channels * (32 * order * fs + _DEAD_CYCLES))


def check_rate(rate: float, channels: int) -> None:
    """Refuse more than the fastest setting gives. Firmware can pace any slower rate by a timer."""
    fastest = scan_rate(channels, fs=1, order=3)
    if rate > fastest * 1.01:
        raise EmgError(
            f"an AD7124 gives at most {fastest:.0f} Hz on each of {channels} channels, "
            f"not {rate:g}; lower the rate or use fewer channels"
        )
