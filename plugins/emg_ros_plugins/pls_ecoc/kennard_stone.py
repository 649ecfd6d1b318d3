"""The split of Kennard and Stone, 1969. It suits whole repetitions, never overlapping windows."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from emg_ros.plugin import Array


def kennard_stone_order(rows: Array) -> list[int]:
    """The two rows furthest apart, then always the row furthest from those already taken."""
    distances = cdist(rows, rows)
    order = [int(distances.max(axis=1).argmax())]
    nearest = distances[order[0]].copy()
    while len(order) < len(rows):
        nearest[order] = -1
        order.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, distances[order[-1]])
    return order


def kennard_stone_split(rows: Array, labels: Array, share: float = 0.7) -> Array:
    """True for the `share` of each class that trains. The extremes do, so tests come out well."""
    trains = np.zeros(len(rows), dtype=bool)
    for label in np.unique(labels):
        own = np.flatnonzero(labels == label)
        trains[own[kennard_stone_order(rows[own])[: round(share * len(own))]]] = True
    return trains
