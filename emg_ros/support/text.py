"""Opening text as people save it: gzipped, with a byte-order mark, in UTF-16 or Windows-1252."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from emg_ros.support.errors import EmgError, EmgWarning

_GZIP_MAGIC = b"\x1f\x8b\x08"
_CONTROL = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f]")
_LEGACY = "emg_ros.windows-1252"
# The UTF-32 mark begins with the UTF-16 one, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    # No file marks its code page. Western text has accents one by one; a run of them, in what is
    # no binary file, suggests another script.
    if min(error.object[error.start : error.start + 2]) > 127 and 0 not in error.object:
        warnings.warn(
            "text that is not UTF-8 is read as Windows-1252; if names look wrong, save it as UTF-8",
            EmgWarning,
            stacklevel=1,
        )
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_LEGACY, _as_windows_1252)


def encoding_of(start: bytes) -> str:
    """Name the encoding of a file from its first bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) * 0.4 and min(even, odd) < len(start) * 0.05:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


@contextmanager
def _open_bytes(path: Path) -> Iterator[io.BufferedReader | gzip.GzipFile]:
    with path.open("rb") as stored:
        packed = stored.peek(3).startswith(_GZIP_MAGIC)
        try:
            yield gzip.GzipFile(fileobj=stored) if packed else stored
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise EmgError(f"{path} is a damaged or truncated gzip file: {error}") from error


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """Open a file for streaming. Any line ending reads as a line feed."""
    with _open_bytes(path) as file:
        encoding = encoding_of(file.peek(512)[:512])
        errors = _LEGACY if encoding == "utf-8-sig" else "replace"
        with io.TextIOWrapper(file, encoding, errors) as text:
            yield text


def is_binary(path: Path) -> bool:
    """Whether a file begins with more control characters than text has."""
    with _open_bytes(path) as file:
        start = file.read(2048)
    text = start.decode(encoding_of(start[:512]), "replace")
    return len(_CONTROL.findall(text)) > len(text) / 50


def unpacked_size(path: Path) -> int:
    """The least that a gzip file unpacks to, by its last field; else the size of the file."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if size < 18 or file.read(3) != _GZIP_MAGIC:
            return size
        file.seek(-4, io.SEEK_END)
        stated = int.from_bytes(file.read(), "little")
    # Deflate packs 1032 times at best, so more is the chance end of a truncated file.
    return stated if stated <= 1032 * size else size


def read_text(path: Path, max_characters: int) -> str:
    """Read a small file whole."""
    with open_text(path) as file:
        text = file.read(max_characters + 1)
    if len(text) > max_characters:
        raise EmgError(f"{path} is too large: the limit is {max_characters:,} characters")
    return text
