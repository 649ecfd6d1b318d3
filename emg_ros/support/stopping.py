"""Letting long work end in good order on Ctrl-C or `kill`."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def stop_requests(after: float | None = None) -> Iterator[threading.Event]:
    """Yield an event that SIGINT and SIGTERM set, as do `after` seconds. For the main thread."""
    stop = threading.Event()
    timer = threading.Timer(min(after or 0.0, threading.TIMEOUT_MAX), stop.set)
    previous = {
        number: signal.signal(number, lambda *_: stop.set())
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        if after is not None:
            timer.start()
        yield stop
    finally:
        timer.cancel()
        for number, handler in previous.items():
            signal.signal(number, handler)
