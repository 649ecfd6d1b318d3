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
MAX_PACKING, SMALL_BYTES = 100, 2**29
"""Beyond this size, a file may unpack to this many times its own. EMG packs under ten times."""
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


def check_unpacked(size: int, stored: int) -> None:
    """Refuse a file of `stored` bytes that unpacks to more than any recording would."""
    if size > min(MAX_FILE_BYTES, max(SMALL_BYTES, MAX_PACKING * stored)):
        raise EmgError(
            f"its {stored:,} bytes unpack to {size:,} or more; the limit is {MAX_PACKING} times "
            f"the file's size, and {MAX_FILE_BYTES >> 30} GiB"
        )


def block_rows(channels: int) -> int:
    """How many samples make a block."""
    return max(1, BLOCK_VALUES // max(channels, 8))
