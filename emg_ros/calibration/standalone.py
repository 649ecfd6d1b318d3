"""Calibrating straight from a device, with no graph."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from emg_ros.acquisition import Acquisition
from emg_ros.calibration.calibration import Calibration, Host
from emg_ros.calibration.terminal import Terminal
from emg_ros.contracts import Device
from emg_ros.contracts.actor import Actor
from emg_ros.support.errors import EmgError
from emg_ros.support.stopping import stop_requests


class DeviceHost:
    def __init__(self, device: Device) -> None:
        self._device = device

    def hold_gate(self) -> bool:
        """There is no gate, and so nothing that could move."""
        return True

    def show(self, pose: str) -> None:
        if isinstance(self._device, Actor):
            self._device.act(pose)

    def load(self, model: Path) -> None:
        """The file is all that is wanted."""


def calibrate_device(device: Device, begin: Callable[[Host], Calibration]) -> Calibration:
    calibration = begin(DeviceHost(device))
    acquisition, terminal = Acquisition(device, calibration.push), Terminal(calibration)
    problem = ""
    with stop_requests() as stop:
        acquisition.start()
        try:
            while terminal.refresh() and not stop.wait(0.02):
                status = acquisition.status()
                if status.fatal or (status.problem and not status.received):
                    raise EmgError(status.problem)
                if status.finished and calibration.progress.phase != "training":
                    raise EmgError("the recording ended before the calibration did")
                if status.problem and status.problem != problem:
                    print(status.problem, flush=True)
                problem = status.problem
        finally:
            acquisition.stop()
            terminal.close()
    return calibration
