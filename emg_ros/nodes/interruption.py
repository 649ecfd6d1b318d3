"""Turning Ctrl-C and `kill` into an orderly end."""

from __future__ import annotations

import contextlib
import signal
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def interruption() -> Iterator[Callable[[], bool]]:
    """Yield a function that tells whether the process has been asked to end."""
    received: list[int] = []
    before = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield lambda: bool(received)
    finally:
        for number, handler in before.items():
            # A terminal and a parent may both send it, and the second must not cut the exit short.
            signal.signal(number, signal.SIG_IGN if received else handler)
