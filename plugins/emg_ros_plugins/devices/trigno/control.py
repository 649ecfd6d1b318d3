"""Taking control of a base station, and leaving it as it was."""

from __future__ import annotations

import contextlib
import re

from emg_ros.plugin import DeviceError
from emg_ros_plugins.devices.trigno.commands import REFUSALS, CommandChannel

_WANTED = {
    "BACKWARDS COMPATIBILITY": "OFF",
    "ENDIAN": "LITTLE",
    "TRIGGER START": "OFF",
    "TRIGGER STOP": "OFF",
}
_PARTING_TIMEOUT = 0.5


class Control:
    """It outlives a connection, so that what a dropped one has left is put right by the next."""

    def __init__(self, take_over: bool) -> None:
        self._take_over = take_over
        self._master = False
        self._collecting = False
        """A collection of ours may still be running."""
        self._originals: dict[str, str] = {}

    def take(self, commands: CommandChannel) -> None:
        """The first client is the master, so if that is us, no other program is connected."""
        self._master = False
        first = commands.ask("MASTER?")
        if first not in ("YES", *REFUSALS) and not self._take_over:
            raise _in_use()
        # An old utility does not say who is master, so a collection is ours only if we began one.
        allowed = self._take_over or self._collecting or first == "YES"
        if first != "YES":
            commands.ask("MASTER")
        self._originals = _settings(commands) | self._originals
        for setting, value in _WANTED.items():
            if commands.ask(f"{setting} {value}") == "CANNOT COMPLETE":  # It is collecting.
                if not allowed:
                    self._originals = {}
                    raise _in_use()
                _stop(commands)
                commands.ask(f"{setting} {value}")
            self._master = True

    def start(self, commands: CommandChannel) -> None:
        self._collecting = True
        commands.send("START")  # Not every version replies, so the data is the proof.

    def release(self, commands: CommandChannel) -> None:
        if not self._master:
            return  # Even QUIT could end the other program's collection.
        self._master = False
        with contextlib.suppress(DeviceError, OSError):
            if self._collecting:
                commands.discard_replies()
                self._collecting = not _stop(commands)
            for setting, value in list(self._originals.items()):
                if value != _WANTED[setting]:
                    commands.send(f"{setting} {value}")
                    if commands.reply(2 * _PARTING_TIMEOUT) == "CANNOT COMPLETE":
                        continue
                del self._originals[setting]
            commands.send("QUIT")
            commands.reply(_PARTING_TIMEOUT)


def _stop(commands: CommandChannel) -> bool:
    """Returns whether the utility has confirmed it."""
    commands.send("STOP")
    with contextlib.suppress(DeviceError):
        return commands.reply(2 * _PARTING_TIMEOUT) == "OK"
    return False


def _settings(commands: CommandChannel) -> dict[str, str]:
    """Those of `_WANTED` that the utility tells."""
    triggers = re.findall(r"(START|STOP)\W+(?:TRIGGER\W+)?(ON|OFF)", commands.ask("TRIGGER?"))
    found = {f"TRIGGER {edge}": value for edge, value in triggers}
    if (compatible := commands.ask("BACKWARDS COMPATIBILITY?")) in ("YES", "NO"):
        found["BACKWARDS COMPATIBILITY"] = "ON" if compatible == "YES" else "OFF"
    if (order := commands.ask("ENDIANNESS?")) in ("LITTLE", "BIG"):
        found["ENDIAN"] = order
    return found


def _in_use() -> DeviceError:
    return DeviceError(
        "another program is using the Trigno base station; close it, "
        "or end its collection with --option take_over=true"
    )
