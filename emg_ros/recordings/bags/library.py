"""The versions of `rosbags` that will do.

Writing and reading bags that survive a crash reaches into its storage classes, which change from
one version to the next. A ROS workspace does not hold it to the range in `pyproject.toml`.
"""

from __future__ import annotations

import re
from importlib import metadata

from emg_ros.support.errors import EmgError

REQUIREMENT = "rosbags>=0.11.9,<0.12"
_LOWEST, _BEYOND = (tuple(map(int, v.split("."))) for v in re.findall(r"\d[\d.]*", REQUIREMENT))


def require_rosbags() -> None:
    try:
        version = metadata.version("rosbags")
    except metadata.PackageNotFoundError:
        raise EmgError(f"bags need the rosbags library: pip install '{REQUIREMENT}'") from None
    if not _LOWEST <= tuple(map(int, re.findall(r"\d+", version)[:3])) < _BEYOND:
        raise EmgError(f"bags do not work with rosbags {version}: pip install '{REQUIREMENT}'")
