"""Making a device from its name and options."""

from __future__ import annotations

import inspect
from collections.abc import Mapping

from emg_ros.contracts import Device
from emg_ros.recordings.limits import MAX_RATE
from emg_ros.registry import registry
from emg_ros.support.errors import EmgError
from emg_ros.support.options import build


def make_device(
    name: str,
    source: str = "",
    rate: float | None = None,
    options: Mapping[str, object] | None = None,
) -> Device:
    """Look up a device plugin and check its options. No hardware is touched yet."""
    factory = registry().get("device", name)
    if rate is not None and not 0 < rate <= MAX_RATE:
        raise EmgError(f"the rate must be above 0 and at most {MAX_RATE:,.0f} Hz: {rate}")
    declared = inspect.signature(factory).parameters
    settings: dict[str, object] = {
        key: value
        for key, value in (("source", source), ("rate", rate))
        if value or (key in declared and declared[key].default is inspect.Parameter.empty)
    }
    own = dict(options or {})
    if "member_options" in declared:
        settings["member_options"] = {key: str(own.pop(key)) for key in list(own) if "." in key}
    device: Device = build(factory, {**settings, **own}, f"device {name}")
    return device
