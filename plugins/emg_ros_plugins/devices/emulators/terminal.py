"""A pseudo-terminal that stands in for a USB serial port."""

from __future__ import annotations

import contextlib
import os
import pty
import select
import tempfile
import time
import tty
from pathlib import Path

_MAX_UNSENT = 2**20


class Terminal:
    """The device's end. `path` is a link that outlives unplugging, like /dev/serial/by-id."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="emg-ros-")
        self.path = Path(self._folder.name) / "port"
        self.attached = False
        """Whether a driver had the port open at the last `read`."""
        self._plug()

    def _plug(self) -> None:
        self._master, slave = pty.openpty()
        tty.setraw(slave)
        self.path.symlink_to(os.ttyname(slave))
        os.close(slave)
        os.set_blocking(self._master, False)
        self._unsent = b""

    def read(self, timeout: float) -> bytes:
        self.write(b"")
        try:
            select.select([self._master], [], [], timeout if self.attached else 0)
            data = os.read(self._master, 4096)
        except BlockingIOError:
            data = b""
        except OSError:  # Nobody has the other end open.
            self.attached, self._unsent = False, b""
            time.sleep(timeout)
            return b""
        self.attached = True
        return data

    def write(self, data: bytes) -> None:
        """Send without blocking. Like a UART's, a full buffer loses bytes."""
        self._unsent = (self._unsent + data)[:_MAX_UNSENT]
        with contextlib.suppress(OSError):
            if self._unsent:
                self._unsent = self._unsent[os.write(self._master, self._unsent) :]

    def replug(self) -> None:
        self.path.unlink()
        os.close(self._master)
        self.attached = False
        self._plug()

    def close(self) -> None:
        os.close(self._master)
        self._folder.cleanup()
