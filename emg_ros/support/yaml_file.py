"""Reading the YAML files that users write: recipes, robots, poses and studies."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import yaml

from emg_ros.support.errors import EmgError


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a file whose top level is a mapping."""
    try:
        content = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise EmgError(f"{path} is not valid YAML: {error}") from error
    if not isinstance(content, dict):
        raise EmgError(f"{path} must hold keys and values, not {type(content).__name__}")
    return content
