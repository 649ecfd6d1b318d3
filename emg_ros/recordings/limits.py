"""How large a recording may be. Beyond these, reading stops with a message."""

from __future__ import annotations

from emg_ros.support.errors import EmgError

MAX_CHANNELS = 1024
MAX_COLUMNS = 8192
MAX_LINE_CHARACTERS = 1_000_000
MAX_LABEL_CHARACTERS = 128
MAX_RATE = 1_000_000.0
MAX_FILE_BYTES = 64 * 2**30
MAX_LOADED_BYTES = 2 * 2**30
"""For whatever must be in memory at once: a whole recording, or a format that cannot stream."""
MAX_GAP_SECONDS = 60.0
"""A longer gap is shortened to this."""
BLOCK_VALUES = 2**19
"""About how many values a streamed block holds."""


def check_channels(count: int) -> None:
    if count > MAX_CHANNELS:
        raise EmgError(
            f"{count:,} channels are more than the limit of {MAX_CHANNELS}; "
            "a channel is a column, and a sample a row"
        )


def check_loadable(size: int) -> None:
    if size > MAX_LOADED_BYTES:
        raise EmgError(
            f"it needs more than the limit of {MAX_LOADED_BYTES / 2**30:g} GiB in memory; split it"
        )


def block_rows(channels: int) -> int:
    """How many samples make a block."""
    return max(1, BLOCK_VALUES // max(channels, 8))
