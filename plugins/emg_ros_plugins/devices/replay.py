"""A recording, played in real time."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from emg_ros.plugin import (
    LONGEST_GAP_MS,
    Chunk,
    Device,
    EmgError,
    ReadOptions,
    Recording,
    StreamInfo,
    read_blocks,
)

_CHUNK_SECONDS = 0.01
_SEAM_SECONDS = (LONGEST_GAP_MS + 15) / 1000


class Replay(Device):
    """Plays any recording that can be read, at any speed, with its labels."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        speed: float = 1.0,
        loop: bool = False,
        unit: str | None = None,
        channels: str | None = None,
        label_column: str | None = None,
        repetition_column: str | None = None,
        time_column: str | None = None,
        label_names: str | None = None,
        topic: str | None = None,
        variable: str | None = None,
        pattern: str | None = None,
        dtype: str | None = None,
        columns: int | None = None,
        format: str | None = None,
    ) -> None:
        if not source:
            raise EmgError("--source must name the recording to play")
        if not Path(source).expanduser().exists():
            raise EmgError(f"{source}: no such file or folder")
        if speed <= 0:
            raise EmgError(f"speed must be above 0, not {speed:g}")
        self._source, self._speed, self._loop = source, speed, loop
        self._options = ReadOptions(
            rate=rate,
            unit=unit,
            channels=channels,
            label_column=label_column,
            repetition_column=repetition_column,
            time_column=time_column,
            label_names=label_names,
            topic=topic,
            variable=variable,
            pattern=pattern,
            dtype=dtype,
            columns=columns,
            format=format,
        )
        self._reader = ThreadPoolExecutor(1)
        self._block: Recording

    def open(self) -> StreamInfo:
        # The next block is read while this one plays, or the pause would make the gate hold.
        self._reader = ThreadPoolExecutor(1)
        self._blocks = self._passes()
        self._upcoming: Future[Any] = self._reader.submit(next, self._blocks, None)
        self._position = self._played = 0
        self._advance()
        block = self._block
        self._start: float | None = None
        name = Path(self._source).name
        return StreamInfo(
            block.rate,
            block.channels,
            block.unit,
            name,
            self._speed,
            max_lag=None,
            channel_names=block.channel_names,
        )

    def read(self, timeout: float) -> Chunk | None:
        lost = self._advance() if self._position == len(self._block.samples) else 0
        pace = self._block.rate * self._speed
        now = time.monotonic()
        self._start = now if self._start is None else self._start
        start = self._position
        stop = min(start + max(1, round(_CHUNK_SECONDS * pace)), len(self._block.samples))
        wait = self._start + (self._played + stop - start) / pace - now
        time.sleep(min(max(wait, 0.0), timeout))
        if wait > timeout:
            return Chunk(self._block.samples[:0], lost) if lost else None
        self._position, self._played = stop, self._played + stop - start
        labels = self._block.labels
        return Chunk(
            self._block.samples[start:stop], lost, None if labels is None else labels[start:stop]
        )

    def _advance(self) -> int:
        """Move to the next block, and return the samples lost before it."""
        upcoming = self._upcoming.result()
        if upcoming is None:
            raise EOFError
        (self._block, lost), self._position = upcoming, 0
        self._played += lost
        self._upcoming = self._reader.submit(next, self._blocks, None)
        return lost

    def _passes(self) -> Iterator[tuple[Recording, int]]:
        """The seam of a loop counts as a loss that is too long for any recipe to ride over."""
        for turn in itertools.count() if self._loop else (0,):
            for number, block in enumerate(read_blocks(self._source, self._options)):
                yield block, math.ceil(_SEAM_SECONDS * block.rate) if turn and not number else 0

    def close(self) -> None:
        self._reader.shutdown()
        self._blocks = iter(())
