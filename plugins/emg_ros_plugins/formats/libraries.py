"""Importing the library of a format only when such a file is read."""

from __future__ import annotations

import importlib
from typing import Any

from emg_ros.plugin import EmgError


def library(module: str, package: str | None = None) -> Any:
    """The module, or an error with the command that installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise EmgError(f"reading it needs {module}: pip install {package or module}") from error
