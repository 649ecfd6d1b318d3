"""A D-Bus of its own, so that the computer's real Bluetooth is never touched."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

from emg_ros.plugin import EmgError

_CONFIGURATION = """<busconfig>
  <listen>unix:path={socket}</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
  </policy>
</busconfig>"""


class PrivateBus:
    """A running `dbus-daemon`, in a folder that only this user can enter."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="emg-ros-")
        configuration = Path(self._folder.name) / "bus.conf"
        configuration.write_text(_CONFIGURATION.format(socket=configuration.with_name("bus")))
        command = ["dbus-daemon", f"--config-file={configuration}", "--nofork", "--print-address"]
        try:
            self._daemon = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
            )
        except FileNotFoundError as error:
            raise EmgError(
                "the Myo emulator needs dbus-daemon; install the package dbus"
            ) from error
        assert self._daemon.stdout
        with self._daemon.stdout as output:
            self.address = output.readline().strip().partition(",")[0]
        if not self.address:
            self.close()
            raise EmgError(f"dbus-daemon could not listen in {self._folder.name}")

    def close(self) -> None:
        self._daemon.terminate()
        self._daemon.wait()
        self._folder.cleanup()
