"""Telling electrode and link faults from EMG, in the raw signal."""

from __future__ import annotations

import math
from enum import IntEnum

import numpy as np

from emg_ros.signal.profile import SignalProfile, span_length
from emg_ros.support.arrays import Array, row_energies


class Quality(IntEnum):
    """A channel's health. The numbers are those of the `Features` message."""

    GOOD = 0
    NON_FINITE = 1
    LOST = 2
    FLAT = 3
    DEAD = 4
    RAILED = 5
    FROZEN = 6
    NOISE = 7
    HUM = 8

    @property
    def words(self) -> str:
        return _WORDS.get(self.name, self.name.lower())


_WORDS = {
    "NON_FINITE": "non-finite values",
    "LOST": "lost samples",
    "FROZEN": "frozen values",
    "NOISE": "full-scale noise",
    "HUM": "mains hum",
}

MAINS_HZ = (50.0, 60.0)
DEAD_SHARE_OF_FLOOR = 0.1
# A strong grip on a Myo clips up to 80 % of a span.
RAILED_SHARE = 0.9
# Hum counts when it is most of a channel's power and well above the floor that training saw.
HUM_SHARE = 0.7
HUM_TIMES_FLOOR = 4.0
# Wearers exceed their training peak up to 2.6 times on one channel, but never on all at once.
NOISE_TIMES_PEAK_ON_ONE = 4.0
NOISE_TIMES_PEAK_ON_ALL = 1.5
# 8-bit noise has an RMS of 74. A grip reaches that too, but its quietest channel stays under 45.
NOISE_COUNTS_ON_ALL = 50.0
REPEAT_PROBE = 6


def describe_faults(quality: bytes) -> str:
    """Put one code a channel into words; empty when all are good."""
    parts = []
    for code in sorted(set(quality) - {Quality.GOOD}):
        channels = [str(i + 1) for i, found in enumerate(quality) if found == code]
        where = "" if len(channels) == len(quality) else f" on channel {', '.join(channels)}"
        parts.append(Quality(code).words + where)
    return "; ".join(parts)


class SignalCheck:
    """Judges spans of raw samples against a profile."""

    def __init__(self, profile: SignalProfile, rate: float, at_least: int = 0) -> None:
        self.length = max(span_length(rate), at_least)
        self.good = bytes(len(profile.floors))
        self._profile = profile
        self._basis = _mean_and_mains_basis(self.length, rate)
        # Limits are kept as energies, the sum of squares over a span, to spare square roots.
        floors = np.array(profile.floors)
        dead = DEAD_SHARE_OF_FLOOR * np.minimum(floors, profile.noise_floor)
        noise_on_one = NOISE_TIMES_PEAK_ON_ONE * profile.peak
        noise_on_all = NOISE_TIMES_PEAK_ON_ALL * profile.peak
        if profile.eight_bit:
            noise_on_one, noise_on_all = np.inf, NOISE_COUNTS_ON_ALL
        self._dead = (self.length * dead**2).tolist()
        self._hum = (self.length * (HUM_TIMES_FLOOR * floors) ** 2).tolist()
        self._loud = self.length * min(profile.peak, noise_on_all) ** 2
        self._noise_on_one = self.length * noise_on_one**2
        self._noise_on_all = self.length * noise_on_all**2
        self._offsets = (np.sqrt(self.length) * np.array(profile.offsets)).tolist()

    def judge(self, span: Array) -> tuple[bytes, Array]:
        """Return each channel's `Quality` and amplitude, for a finite (channels, time) span."""
        rows = zip(row_energies(span).tolist(), span.dot(self._basis).tolist(), strict=True)
        energies, quality = [], bytearray(self.good)
        # Plain floats beat a dozen NumPy calls on arrays this short.
        for c, (whole, (mean, cos_50, sin_50, cos_60, sin_60)) in enumerate(rows):
            energy = abs(whole - mean * mean)
            energies.append(energy)
            shift = mean - self._offsets[c]
            # Rounding leaves a constant channel with a trace of its offset's energy.
            if energy < self._dead[c] + 1e-14 * whole:
                quality[c] = self._name_silence(span[c], c)
            elif energy + shift * shift > self._loud and _railed(span[c]):
                quality[c] = Quality.RAILED
            elif energy > self._hum[c] and (
                cos_50 * cos_50 + sin_50 * sin_50 > HUM_SHARE * energy
                or cos_60 * cos_60 + sin_60 * sin_60 > HUM_SHARE * energy
            ):
                quality[c] = Quality.HUM
            elif energy > self._noise_on_one:
                quality[c] = Quality.NOISE
        amplitude = np.array([math.sqrt(energy / self.length) for energy in energies])
        if _repeats(span):
            return bytes([Quality.FROZEN]) * len(span), amplitude
        if min(energies) > self._noise_on_all:
            return bytes(code or Quality.NOISE for code in quality), amplitude
        return bytes(quality), amplitude

    def _name_silence(self, samples: Array, channel: int) -> Quality:
        if samples.min() < samples.max():
            return Quality.DEAD
        far = abs(samples[0] - self._profile.offsets[channel]) > self._profile.peak
        return Quality.RAILED if far else Quality.FLAT


def survey(samples: Array, rate: float, profile: SignalProfile) -> Array:
    """The quality of each consecutive span of a (time, channels) array, as (spans, channels)."""
    check = SignalCheck(profile, rate)
    codes = []
    for start in range(0, len(samples) - check.length + 1, check.length):
        span = samples[start : start + check.length].T.astype(np.float64)
        codes.append(list(missing(span) or check.judge(span)[0]))
    return np.array(codes, dtype=np.uint8).reshape(-1, samples.shape[1])


def missing(block: Array) -> bytes:
    """Each channel's quality if a (channels, time) block has non-finite values, else empty."""
    if math.isfinite(np.vdot(block.T, block.T)):  # The quickest way to see that all is well.
        return b""
    finite = np.isfinite(block)
    if finite.all():
        return b""
    if np.isnan(block).all(axis=0).any():
        return bytes([Quality.LOST]) * len(block)
    return bytes(Quality.GOOD if row.all() else Quality.NON_FINITE for row in finite)


def _mean_and_mains_basis(length: int, rate: float) -> Array:
    """(time, 5) unit vectors: a constant, then two for each mains frequency, orthogonal to it."""
    constant = np.full((length, 1), length**-0.5)
    columns = [constant]
    for frequency in MAINS_HZ:
        phase = 2 * np.pi * frequency * np.arange(length) / rate
        waves = np.column_stack((constant, np.cos(phase), np.sin(phase)))
        visible = frequency < rate / 2
        columns.append(np.linalg.qr(waves)[0][:, 1:] if visible else np.zeros((length, 2)))
    return np.hstack(columns)


def _railed(samples: Array) -> bool:
    at_rails = np.count_nonzero((samples == samples.max()) | (samples == samples.min()))
    return bool(at_rails >= RAILED_SHARE * len(samples))


def _repeats(span: Array) -> bool:
    """Whether the span is one row, or one packet of rows, sent over and over."""
    # A byte search finds the candidate periods: where the first channel's last values recur.
    first, width = span[0].tobytes(), span.itemsize
    tail = first[-REPEAT_PROBE * width :]
    earliest = max(0, len(first) // 3 - len(tail))
    found = first.rfind(tail, earliest, len(first) - width)
    while found >= 0:
        period = (len(first) - len(tail) - found) // width
        if np.array_equal(span[:, period:], span[:, :-period]):
            return len(span) > 1 or period > 1
        found = first.rfind(tail, earliest, found + len(tail) - width)
    return False
