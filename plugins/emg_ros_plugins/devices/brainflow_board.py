"""OpenBCI and the other boards of BrainFlow."""

from __future__ import annotations

import contextlib
import importlib.resources
import time
from typing import Any

import numpy as np

from emg_ros.plugin import (
    Array,
    Chunk,
    Device,
    DeviceError,
    EmgError,
    StreamInfo,
    select,
    unknown_name,
)
from emg_ros_plugins.devices.backlog import Backlog
from emg_ros_plugins.devices.openbci import COUNTERS, hasten_dongle

_BUFFER_SECONDS = 10
_POLL = 0.005


class BrainFlow(Device):
    """Any BrainFlow board, such as OpenBCI's. The source is its serial port."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        board: str = "",
        channels: str = "all",
        mac_address: str = "",
        ip_address: str = "",
        ip_port: int = 0,
        serial_number: str = "",
    ) -> None:
        try:
            from brainflow import board_shim
        except ImportError as error:
            raise EmgError("BrainFlow is missing; run `pip install brainflow`") from error
        # It looks for its binaries in a way that, before Python 3.12, needs an old setuptools.
        board_shim.files = lambda _: importlib.resources.files("brainflow")
        self._library = board_shim
        board_shim.BoardShim.disable_board_logger()
        boards = {known.name.lower().removesuffix("_board"): known for known in board_shim.BoardIds}
        self._name = board.lower().removesuffix("_board")
        if not board:
            raise EmgError("name the board, as in --option board=cyton or board=synthetic")
        if self._name not in boards:
            raise unknown_name("board", board, boards)
        self._id = boards[self._name].value
        try:
            self._layout = board_shim.BoardShim.get_board_descr(self._id)
            rows = self._layout.get("emg_channels") or self._layout["exg_channels"]
        except (board_shim.BrainFlowError, KeyError) as error:
            raise EmgError(f"the board '{board}' has no EMG channels") from error
        self._rows = [rows[n] for n in select([""] * len(rows), channels, "channels")]
        self._rate = float(self._layout["sampling_rate"])
        if rate is not None and rate != self._rate:
            raise EmgError(f"the board '{board}' samples at {self._rate:g} Hz, not {rate:g}")
        self._settings = board_shim.BrainFlowInputParams()
        self._settings.serial_port, self._settings.serial_number = source, serial_number
        self._settings.mac_address = mac_address
        self._settings.ip_address, self._settings.ip_port = ip_address, ip_port
        self._board: Any = None

    def open(self) -> StreamInfo:
        self._backlog = Backlog()
        self._counter: float | None = None
        if self._name in ("cyton", "cyton_daisy"):
            hasten_dongle(self._settings.serial_port)
        try:
            self._board = self._library.BoardShim(self._id, self._settings)
            self._board.prepare_session()
            self._board.start_stream(round(_BUFFER_SECONDS * self._rate))
        except self._library.BrainFlowError as error:
            raise DeviceError(
                f"cannot start the board '{self._name}' ({error}); check that it is on, "
                "that --source names its port, and that no other program uses it"
            ) from error
        return StreamInfo(self._rate, len(self._rows), "V", f"BrainFlow {self._name}")

    def read(self, timeout: float) -> Chunk | None:
        deadline = time.monotonic() + timeout
        while not self._backlog and time.monotonic() < deadline:
            time.sleep(_POLL)
            try:
                self._queue(self._board.get_board_data())
            except self._library.BrainFlowError as error:
                raise DeviceError(f"the board has gone away ({error}); check its link") from error
        return self._backlog.take()

    def _queue(self, data: Array) -> None:
        """Take BrainFlow's (rows, time) array, whose EMG is in microvolts."""
        if not data.shape[1]:
            return
        lost = np.zeros(data.shape[1], dtype=int)
        if counter := COUNTERS.get(self._name):
            numbers = data[self._layout["package_num_channel"]]
            lost, self._counter = counter.lost_before(numbers, self._counter), numbers[-1]
        for missing, sample in zip(lost, data[self._rows].T * 1e-6, strict=True):
            self._backlog.lose(int(missing))
            self._backlog.add(sample[None])

    def close(self) -> None:
        if self._board is not None:
            with contextlib.suppress(self._library.BrainFlowError):
                self._board.release_session()
        self._board = None
