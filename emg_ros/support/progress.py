"""Progress bars, shown only on a terminal and only for work that takes a while."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], what: str, total: int | None = None) -> Iterable[T]:
    """Pass `items` through while counting them on standard error."""
    from tqdm import tqdm

    bar: Iterable[T] = tqdm(items, desc=what, total=total, disable=None, delay=1.0, leave=False)
    return bar
