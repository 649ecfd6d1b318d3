"""Finished work on disk, by a digest of all that it depends on, so that a study can resume."""

from __future__ import annotations

import hashlib
import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

import emg_ros
from emg_ros.support.arrays import Array
from emg_ros.support.atomic import replacing


def digest(*parts: object) -> str:
    """Of arrays and of what JSON can write."""
    hashed = hashlib.sha256(emg_ros.__version__.encode())
    for part in parts:
        if isinstance(part, np.ndarray):
            hashed.update(f"{part.dtype}{part.shape}".encode())
            hashed.update(np.ascontiguousarray(part).view(np.uint8).data)
        else:
            hashed.update(json.dumps(part, sort_keys=True, default=str).encode())
    return hashed.hexdigest()[:32]


class Store:
    """What is missing or damaged reads as None, and is done again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def arrays(self, key: str) -> dict[str, Array] | None:
        try:
            with (self._folder / f"{key}.npz").open("rb") as file:
                return dict(np.load(file, allow_pickle=False))
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return None

    def save_arrays(self, key: str, arrays: dict[str, Any]) -> None:
        with replacing(self._folder / f"{key}.npz") as scratch, scratch.open("wb") as file:
            np.savez(file, **arrays)

    def result(self, key: str) -> dict[str, Any] | None:
        try:
            return json.loads((self._folder / f"{key}.json").read_bytes())
        except (OSError, ValueError):
            return None

    def save_result(self, key: str, result: dict[str, Any]) -> None:
        with replacing(self._folder / f"{key}.json") as scratch:
            scratch.write_text(json.dumps(result), encoding="utf-8")
