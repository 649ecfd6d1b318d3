"""What a reader of recordings must provide."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar

from emg_ros.recordings.options import ReadOptions
from emg_ros.recordings.recording import Recording


class Format(ABC):
    """A kind of file. The constructor takes no arguments."""

    fallback: ClassVar[bool] = False
    """Whether this format is only tried after all others have declined a file."""

    @abstractmethod
    def recognises(self, path: Path) -> bool:
        """Say, from its name or its first bytes, whether a file or folder is of this format."""

    @abstractmethod
    def read(self, path: Path, options: ReadOptions) -> Iterator[Recording]:
        """Yield consecutive blocks that agree in rate, unit and channels.

        Raise `EmgError` for a bad file; the caller puts the path in front of the message.
        """
