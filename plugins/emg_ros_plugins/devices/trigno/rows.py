"""The data port: an endless run of rows of 16 little-endian float32 volts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from emg_ros.plugin import Array, DeviceError
from emg_ros_plugins.devices.backlog import Backlog

SLOTS = 16
_ROW_BYTES = 4 * SLOTS
_DROPOUT = 8
"""This many exact zeros in a row are no signal: the base station writes them for lost radio."""
_IMPLAUSIBLE_VOLTS = 1e6


class RowDecoder:
    """Decodes whole rows, however TCP cuts them, and tells dropouts from samples.

    A dropout of one sensor becomes NaN in its channel, and one of all sensors is a loss.
    """

    def __init__(self, columns: Sequence[int]) -> None:
        self.backlog = Backlog()
        self.empty_rows = 0
        """How many rows have held only zeros since the last that held a sample."""
        self._columns = list(columns)
        self._bytes = b""
        # The last rows stay here: those passed on as context, the others until they are clear.
        self._tail = np.ones((_DROPOUT, len(columns)), np.float32)

    def feed(self, data: bytes) -> None:
        data = self._bytes + data
        whole = len(data) - len(data) % _ROW_BYTES
        self._bytes = data[whole:]
        rows = np.frombuffer(data[:whole], "<f4").reshape(-1, SLOTS)[:, self._columns]
        with np.errstate(invalid="ignore"):
            if (np.abs(rows) > _IMPLAUSIBLE_VOLTS).any():
                raise DeviceError(
                    "the Trigno data port sends values that are no voltages; "
                    "restart the Trigno Control Utility"
                )
            rows = np.concatenate([self._tail, rows])
            zero = rows == 0
        if not zero.any():
            self._tail = rows[-_DROPOUT:]
            self._pass_on(rows[_DROPOUT:])
            return
        position = np.arange(len(rows))[:, None]
        before = np.maximum.accumulate(np.where(zero, -1, position))
        after = np.minimum.accumulate(np.where(zero, len(rows), position)[::-1])[::-1]
        dropout = zero & (after - before > _DROPOUT)
        unclear = (zero & ~dropout & (after == len(rows))).any(axis=1)
        clear = len(rows) - int(unclear[_DROPOUT:].sum())
        self._tail = rows[clear - _DROPOUT :]
        self._pass_on(np.where(dropout, np.float32("nan"), rows)[_DROPOUT:clear])

    def _pass_on(self, rows: Array) -> None:
        empty = np.asarray(np.isnan(rows).all(axis=1))
        for run in np.split(rows, np.flatnonzero(empty[1:] != empty[:-1]) + 1) if len(rows) else ():
            if np.isnan(run[0]).all():
                self.backlog.lose(len(run))
                self.empty_rows += len(run)
            else:
                self.backlog.add(run)
                self.empty_rows = 0
