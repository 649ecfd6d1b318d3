"""Finding the bad channels and the noise whose amplitude alone looks healthy."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from emg_ros.signal.mains import MAINS_HZ, waves, without
from emg_ros.signal.profile import SignalProfile
from emg_ros.signal.quality import Quality, hum_limits
from emg_ros.support.arrays import Array, row_energies, row_products

# It takes longer than the other checks' span to tell a correlation from chance.
WATCHED_SECONDS = 0.4
FEWEST_CHANNELS, FEWEST_SPANS, MOST_SPANS = 4, 8, 500
# A channel is checked if its prediction correlates this well with it in training,
PREDICTABLE = 0.43
# and is suspect while it does less than this.
UNPREDICTED = 0.2
# In white noise no channel is predicted. Their mean tells that sooner than any one does.
WHITE, RECENTLY_WHITE = 0.15, 0.1
# A suspect is bad when it is this many times louder or quieter than its neighbours let expect.
TOO_LOUD, TOO_QUIET = 4.0, 2.2
LOUD_SHARE_OF_PEAK, SILENT_TIMES_FLOOR, ACTIVE_TIMES_FLOOR = 0.25, 1.3, 2.0
# A muscle reaches several electrodes, so no one channel leaps while the others stay as they were.
LEAP, STEADY, RECOVERY = 3.5, 1.5, 1.6
# Noise that fills 8 bits evenly has an RMS of 74 and a mean of 0.87 of that. EMG is spikier.
EVEN_COUNTS, EVEN_SHAPE = 66.0, 0.85
STEADY_HUM_SHARE = 0.35
# A doubt lasts this long after a finding, and is a fault once findings have gone on this long.
DOUBT_SECONDS, FAULT_SECONDS = 0.2, 1.0


def fit_predictors(
    signals: Iterable[Array], rate: float, mains: tuple[float, ...] = ()
) -> tuple[tuple[float, ...], ...]:
    """For each channel, the weights that predict it from its two neighbours and last two samples.

    A fifth value says how well they do: the usual correlation of the prediction with the channel.
    """
    length = round(WATCHED_SECONDS * rate)
    spans = [
        span.T
        for samples in signals
        for span in samples[: len(samples) // length * length].reshape(-1, length, samples.shape[1])
        if np.isfinite(span).all()
    ]
    if len(spans) < FEWEST_SPANS or len(spans[0]) < FEWEST_CHANNELS:
        return ()
    chosen = np.array(spans[:: len(spans) // MOST_SPANS + 1], dtype=np.float64)
    scores, amplitudes = _standardised(without(waves(mains, length, rate), chosen))
    found = []
    for channel, own in enumerate(amplitudes.T):
        active = scores[own >= np.percentile(own, 70)]
        sources = np.stack([source[:, channel] for source in _sources(active)], axis=-1)
        target = active[:, channel, 2:]
        weights = np.linalg.lstsq(sources.reshape(-1, 4), target.ravel(), rcond=None)[0]
        usual = np.median(_correlation(sources @ weights, target))
        found.append(tuple(np.append(weights, usual).round(4).tolist()))
    return tuple(found)


class NeighbourCheck:
    """A bad channel is unrelated to its neighbours, and louder or quieter than they imply.

    A healthy one is both now and then, for a moment. So a finding is at first a doubt, which holds
    the robot while it lasts, and only becomes a fault, which asks for rest, when it goes on.
    """

    def __init__(self, profile: SignalProfile, patterns: Array, rate: float, length: int) -> None:
        """`patterns` are the gestures' mean log amplitudes, and `length` that of the spans."""
        self._profile, self._patterns, self._rate, self._length = profile, patterns, rate, length
        *self._weights, usual = np.array(profile.predictors).T
        self._checked, self._tells_noise = usual >= PREDICTABLE, usual.mean() >= 2 * WHITE
        self._floors = np.array(profile.floors)
        self._mains = [waves([f], length, rate) for f in MAINS_HZ]
        self._hum = hum_limits(profile, filtered=True)
        self.reset()

    def reset(self) -> None:
        self.doubtful = False
        """Whether the last span must not be classified."""
        self._leapt = np.full(len(self._floors), np.nan)
        """The amplitude to which each channel has leapt, if it has."""
        self._first_found = self._last_found = -math.inf

    def judge(self, raw: Array, span: Array, count: int) -> bytes:
        """Each channel's `Quality`, for the (channels, time) span up to sample `count`.

        `span` is without the hum that is filtered, and `raw` with it.
        """
        scores, amplitudes = _standardised(span)
        pairs = zip(self._weights, _sources(scores), strict=True)
        predicted = np.sum([weight[:, None] * source for weight, source in pairs], axis=0)
        eighth = self._length // 8
        newest, recent, whole = (
            _correlation(predicted[:, -length:], scores[:, 2:][:, -length:])
            for length in (2 * eighth, 3 * eighth, self._length)
        )
        active = np.median(span[:, -3 * eighth :].std(axis=1) / self._floors) > ACTIVE_TIMES_FLOOR
        white = whole.mean() < WHITE or recent.mean() < RECENTLY_WHITE
        self.doubtful = bool(white and active and self._tells_noise)
        if span.shape[1] < self._length:  # The stream has only just begun.
            return bytes(len(span))

        parts = scores[:, -8 * eighth :].reshape(len(span), 8, eighth)
        powers = row_energies(parts) / eighth * amplitudes[:, None] ** 2 + 1e-60
        self._leapt[recent > 2.5 * UNPREDICTED] = np.nan
        found = self._leaps(powers, newest)
        # While a gesture begins or ends, the channels are in no pattern at all.
        if _steady(powers[:, :4].mean(axis=1), powers[:, 4:].mean(axis=1)):
            for channel in np.flatnonzero(self._checked & (whole < UNPREDICTED) & (found == 0)):
                found[channel] = self._name(int(channel), scores[channel], amplitudes)

        now = count / self._rate
        if found.any():
            lingering = now - self._last_found <= DOUBT_SECONDS
            self._first_found, self._last_found = self._first_found if lingering else now, now
        self.doubtful |= now - self._last_found <= DOUBT_SECONDS
        quality = found * (now - self._first_found >= FAULT_SECONDS)
        # Over this span, a steady wave stands out even under a gesture.
        scores, amplitudes = _standardised(raw)
        share = np.max([row_energies(scores @ basis) for basis in self._mains], 0) / span.shape[1]
        quality[(share > STEADY_HUM_SHARE) & (amplitudes * share**0.5 > self._hum)] = Quality.HUM
        return bytes(quality.tolist())

    def _leaps(self, powers: Array, correlations: Array) -> Array:
        """The quality of channels that have leapt by themselves in a gesture, and stayed there.

        It takes the last quarter of the span, so it is quicker than a wrong command could be.
        """
        before, now = np.sqrt(powers[:, :5].mean(axis=1)), np.sqrt(powers[:, 6:].mean(axis=1))
        self._leapt[np.abs(np.log(now / self._leapt)) > np.log(RECOVERY)] = np.nan
        silent = now < SILENT_TIMES_FLOOR * self._floors
        loud = now > LOUD_SHARE_OF_PEAK * self._profile.peak
        # A single spike fills one eighth alone.
        rises = loud & (now > LEAP * before) & (powers[:, 6:].min(axis=1) > now**2 / 4)
        leaping = (rises | (silent & (before > LEAP * now))) & (correlations < 2 * UNPREDICTED)
        for channel in np.flatnonzero(leaping).tolist():
            others = np.arange(len(now)) != channel
            along = np.log(now / before)[_beside(channel, len(now))] * (1 if rises[channel] else -1)
            if (
                np.median(before / self._floors) > ACTIVE_TIMES_FLOOR
                and _steady(before[others] ** 2, now[others] ** 2)
                and along.max() < np.log(STEADY)
            ):
                self._leapt[channel] = now[channel]
        kind = np.where(
            self._leapt < SILENT_TIMES_FLOOR * self._floors, Quality.DEAD, Quality.NOISE
        )
        return kind * np.isfinite(self._leapt)

    def _name(self, channel: int, scores: Array, amplitudes: Array) -> Quality:
        """What is wrong with a channel that its neighbours do not predict, if anything."""
        times_floor = amplitudes / self._floors
        even = amplitudes[channel] > EVEN_COUNTS and np.abs(scores).mean() > EVEN_SHAPE
        if even and self._profile.eight_bit:
            return Quality.NOISE
        loud = amplitudes[channel] > LOUD_SHARE_OF_PEAK * self._profile.peak
        if loud and self._excess(np.log(amplitudes), channel).min() > np.log(TOO_LOUD):
            return Quality.NOISE
        beside = times_floor[_beside(channel, len(amplitudes))]
        silent = times_floor[channel] < SILENT_TIMES_FLOOR and beside.min() > ACTIVE_TIMES_FLOOR
        if silent and self._excess(np.log(amplitudes), channel).max() < -np.log(TOO_QUIET):
            return Quality.DEAD
        return Quality.GOOD

    def _excess(self, logs: Array, channel: int) -> Array:
        """How much louder the channel is against each neighbour than in the likeliest gesture."""
        offsets = logs - self._patterns
        others = np.delete(offsets, channel, axis=1)
        # The effort says little about the gesture, so it counts a tenth.
        nearest = offsets[(others.var(axis=1) + others.mean(axis=1) ** 2 / 10).argmin()]
        return nearest[channel] - nearest[_beside(channel, len(logs))]


def _beside(channel: int, channels: int) -> list[int]:
    return [channel - 1, (channel + 1) % channels]


def _steady(before: Array, after: Array) -> bool:
    """Whether the channels' powers are on the whole what they were."""
    return bool(np.abs(np.log(after / before)).mean() < 2 * np.log(STEADY))


def _standardised(spans: Array) -> tuple[Array, Array]:
    """(..., channels, time) spans at a mean of 0 and an RMS of 1, and their amplitudes."""
    centred = spans - spans.mean(axis=-1, keepdims=True)
    amplitudes = np.sqrt(row_energies(centred) / spans.shape[-1]) + 1e-30
    return centred / amplitudes[..., None], amplitudes


def _sources(scores: Array) -> tuple[Array, ...]:
    """What predicts scores[..., 2:]. The channels count as a ring."""
    now = scores[..., 2:]
    return np.roll(now, 1, axis=-2), np.roll(now, -1, axis=-2), scores[..., 1:-1], scores[..., :-2]


def _correlation(predicted: Array, scores: Array) -> Array:
    scale = np.sqrt(row_energies(predicted) * scores.shape[-1])
    return row_products(predicted, scores) / (scale + 1e-30)
