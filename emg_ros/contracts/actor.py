"""A device with no wearer, which acts out cues itself."""

from __future__ import annotations

from typing import Protocol, runtime_checkable


@runtime_checkable
class Actor(Protocol):
    """The driver passes `emg/cue` on to a device that has this method."""

    def act(self, cue: str) -> None:
        """Do this from now on; an empty cue ends that. Called from another thread."""
