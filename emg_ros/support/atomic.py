"""Writing a file so that a failure leaves the old one whole."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emg_ros.support.errors import EmgError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` once the block has succeeded."""
    target = Path(path)
    if target.is_dir():
        raise EmgError(f"cannot write {target}: it is a folder")
    if target.exists() and not target.is_file():
        yield target  # A pipe or a device such as /dev/stdout must not be replaced.
        return
    target = target.resolve()
    scratch = target.with_name(f".{target.name}.{secrets.token_hex(4)}.part")
    try:
        scratch.touch(exist_ok=False)
    except OSError as error:
        raise EmgError(f"cannot write {path}: {error.strerror}") from error
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def refuse_overwriting(output: Path, *inputs: Path) -> None:
    """Stop a command whose output would destroy one of its inputs."""
    for source in inputs:
        if output.exists() and source.exists() and output.samefile(source):
            raise EmgError(f"the output {output} is also an input; choose another name")
