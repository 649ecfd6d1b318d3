"""A serial port whose failures say what to do."""

from __future__ import annotations

import contextlib
import errno

import serial
from serial.tools import list_ports

from emg_ros.plugin import DeviceError

_READ_TIMEOUT = 0.02


def present_ports() -> str:
    """Name the USB serial ports, for a message."""
    ports = [port.device for port in list_ports.comports() if port.vid is not None]
    return f"USB serial ports here: {', '.join(sorted(ports)) or 'none'}"


def _advice(path: str, error: Exception) -> str:
    number = getattr(error, "errno", None)
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"{path} does not exist; plug the device in, or change --source ({present_ports()})"
    if number in (errno.EACCES, errno.EPERM):
        return (
            f"no permission to open {path}; run `sudo usermod -aG dialout $USER` and log in again"
        )
    if number in (errno.EBUSY, errno.EAGAIN):
        return f"{path} is busy; close the program that uses it (`fuser {path}` names it)"
    return f"cannot use {path} as a serial port ({error}); check --source ({present_ports()})"


class SerialPort:
    """An open port, locked against other programs."""

    def __init__(self, path: str, baud: int) -> None:
        self.path = path
        try:
            self._port = serial.Serial(
                path, baud, timeout=_READ_TIMEOUT, write_timeout=1.0, exclusive=True
            )
        except (OSError, ValueError) as error:
            raise DeviceError(_advice(path, error)) from error

    def read(self) -> bytes:
        """Wait a moment for bytes, and return all that have come."""
        try:
            data = self._port.read(1)
            return data + self._port.read(self._port.in_waiting) if data else b""
        except OSError as error:
            raise self._unplugged() from error

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError as error:
            raise self._unplugged() from error

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._port.close()

    def _unplugged(self) -> DeviceError:
        return DeviceError(f"{self.path} has gone away; check the cable and plug it in again")
