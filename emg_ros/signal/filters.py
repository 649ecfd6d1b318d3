"""Running linear filters block by block."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from emg_ros.contracts import Filter
from emg_ros.support.arrays import Array

# A matrix product's cost grows with the square of the block, and beyond this it loses.
LONGEST_MATRIX_BLOCK = 256


class LinearFilter(Filter):
    """A cascade of second-order sections.

    It starts as if its first sample had always been there, so that an offset does not ring.
    """

    def __init__(self, sections: Array) -> None:
        # SciPy takes a second to import, which the nodes that filter nothing are spared.
        from scipy.signal import sosfilt, sosfilt_zi

        self.sections, self._sosfilt = sections, sosfilt
        self._settled = sosfilt_zi(sections).ravel()
        self._state: Array | None = None
        self._transition = np.empty((0, 0))

    def reset(self) -> None:
        self._state = None

    def process(self, block: Array) -> Array:
        if self._state is None:
            self._state = block[:, :1] * self._settled
        length = block.shape[1]
        joined = np.concatenate((block, self._state), axis=1)
        if length > LONGEST_MATRIX_BLOCK:
            result = self._run(joined)
        else:
            # The filter is linear in (block, state), so one product does what sosfilt does,
            # in a fraction of that function's overhead.
            if len(self._transition) != joined.shape[1]:
                self._transition = self._run(np.eye(joined.shape[1]))
            result = joined.dot(self._transition)
        self._state = result[:, length:]
        return result[:, :length]

    def _run(self, joined: Array) -> Array:
        """Map rows of (samples, state) to rows of (output, next state)."""
        rows, order = len(joined), len(self._settled)
        state = joined[:, -order:].reshape(rows, -1, 2).swapaxes(0, 1)
        output, state = self._sosfilt(self.sections, joined[:, :-order], zi=state)
        return np.hstack((output, state.swapaxes(0, 1).reshape(rows, order)))


def fuse(filters: Iterable[Filter]) -> list[Filter]:
    """Merge neighbouring linear filters, which then cost as much as one."""
    fused: list[Filter] = []
    for stage in filters:
        if fused and isinstance(stage, LinearFilter) and isinstance(fused[-1], LinearFilter):
            fused[-1] = LinearFilter(np.vstack((fused[-1].sections, stage.sections)))
        else:
            fused.append(stage)
    return fused
