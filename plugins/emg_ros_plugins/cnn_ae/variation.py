"""Made-up training images: what another day does to a gesture, and movements that are none."""

from __future__ import annotations

import numpy as np

from emg_ros.plugin import Array

# A whole contraction varies this many times as much as one electrode's contact.
EFFORT_OVER_CONTACT = 2.0
# A decoy's channels differ from its gesture's by this much, as the RMS of log amplitude.
DECOY_GAINS = (0.5, 0.9)
LONE_GAIN = 2.5


class Variation:
    """Works on (windows, rows, channels) images, whatever features their rows are.

    A gain is imitated by moving each row as it moves with the effort in the training set.
    """

    def __init__(
        self, images: Array, labels: Array, efforts: Array | None, rest: int | None, seed: int
    ) -> None:
        self._random = np.random.default_rng(seed)
        self._images, self._labels = images, labels
        self._moving = np.flatnonzero(labels != rest)
        self._slope = np.zeros((images.shape[1], 1))
        if efforts is not None and efforts.std() > 0:
            centred = efforts - efforts.mean()
            self._slope[:, 0] = centred @ images.mean(axis=2) / (centred @ centred)

    def jittered(self, images: Array, spread: float) -> Array:
        """With a gain on each channel, whose logarithm has this spread, and one on them all."""
        count, _, channels = images.shape
        contact = self._random.normal(size=(count, 1, channels))
        effort = EFFORT_OVER_CONTACT * self._random.normal(size=(count, 1, 1))
        return (images + self._slope * spread * (contact + effort)).astype(np.float32)

    def decoys(self, count: int) -> Array:
        """Movements with other gains, turned round the arm, blended with another, or flattened."""
        random, channels = self._random, self._images.shape[2]
        first, second = random.choice(self._moving, (2, count))
        images, others = self._images[first], self._images[second]
        gains = random.normal(size=(count, 1, channels))
        if channels > 1:
            gains -= gains.mean(axis=2, keepdims=True)
        gains /= np.sqrt(np.mean(gains**2, axis=2, keepdims=True))
        # One channel has no pattern, so only an effort far from the usual can mark a decoy.
        gains *= random.uniform(*DECOY_GAINS, (count, 1, 1)) * (1 if channels > 1 else LONE_GAIN)
        decoys = images + self._slope * gains
        kind = random.integers(4, size=count)
        if channels > 3:
            order = (np.arange(channels) + random.integers(1, channels, (count, 1, 1))) % channels
            decoys[kind == 1] = np.take_along_axis(images, order, axis=2)[kind == 1]
        share = random.uniform(0.35, 0.65, (count, 1, 1))
        # Where two muscles work at once, an electrode mostly sees the stronger.
        stronger = np.sum((images - others) * self._slope, axis=1, keepdims=True) > 0
        together = np.where(stronger, images, others)
        between = share * images + (1 - share) * others
        blends = np.where(random.random((count, 1, 1)) < 0.5, together, between)
        blended = (kind == 2) & (self._labels[first] != self._labels[second])
        decoys[blended] = blends[blended]
        if channels > 3:
            decoys[kind == 3] = self._flattened(int(np.sum(kind == 3)))
        return decoys.astype(np.float32)

    def _flattened(self, count: int) -> Array:
        """Like interference: one level on all channels, and their other rows from anywhere."""
        windows, rows, channels = self._images.shape
        drawn = self._random.integers(windows, size=(count, rows, channels))
        places = self._random.integers(channels, size=drawn.shape)
        mixed = self._images[drawn, np.arange(rows)[:, None], places]
        mixed = mixed * self._random.random((count, 1, 1))
        direction = self._slope / (np.linalg.norm(self._slope) + 1e-12)
        levels = (self._images[self._random.choice(self._moving, count)] * direction).sum(axis=1)
        level = levels.mean(axis=1)[:, None, None] + self._random.normal(0, 0.5, (count, 1, 1))
        return mixed + direction * (level - np.sum(mixed * direction, axis=1, keepdims=True))
