"""Finding a stream, and reading what it says about itself."""

from __future__ import annotations

import functools
import importlib
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from emg_ros.plugin import DeviceError, EmgError, parse_unit

_CONFIGURATIONS = ("lsl_api.cfg", "~/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg")


@functools.cache
def library() -> Any:
    try:
        pylsl = importlib.import_module("pylsl")
    except (ImportError, RuntimeError) as error:
        raise EmgError("pylsl or its liblsl is missing; run `pip install pylsl`") from error
    configured = "LSLAPICFG" in os.environ or any(
        Path(path).expanduser().exists() for path in _CONFIGURATIONS
    )
    if not configured and hasattr(pylsl, "set_config_content"):
        pylsl.set_config_content("[log]\nlevel = -3\n")  # Its log would bury our messages.
    return pylsl


def matching(streams: Sequence[Any], wanted: str) -> list[Any]:
    """The streams with this name, `NAME@HOST` or source id."""
    return [
        stream
        for stream in streams
        if wanted in (stream.name(), stream.source_id(), f"{stream.name()}@{stream.hostname()}")
    ]


def only_stream(streams: Sequence[Any], wanted: str, flag: str) -> Any:
    """Pick a stream. The wrong one would let another person move the robot."""
    if not wanted:
        raise EmgError(f"{flag} must name an LSL stream; {_listing(streams)}")
    found = matching(streams, wanted)
    if len(found) > 1:
        raise EmgError(
            f"{len(found)} LSL streams match '{wanted}', so give {flag} a source id or NAME@HOST; "
            f"{_listing(found)}"
        )
    if not found:
        raise DeviceError(f"no LSL stream is called '{wanted}'; {_listing(streams)}")
    return found[0]


def _listing(streams: Sequence[Any]) -> str:
    if not streams:
        return "none is in sight, so check that its program runs and that no firewall is between"
    return "in sight: " + ", ".join(
        sorted(
            f"'{s.name()}' ({s.type()}, {s.channel_count()} channels, {s.nominal_srate():g} Hz, "
            f"on {s.hostname()}, source id '{s.source_id()}')"
            for s in streams
        )
    )


class Channel(NamedTuple):
    name: str
    type: str
    unit: str


def channels_of(description: Any) -> list[Channel]:
    """Read `desc/channels/channel`, as XDF lays it out. Any of it may be absent."""
    node, channels = description.desc().child("channels").child("channel"), []
    for number in range(1, description.channel_count() + 1):
        name, kind, unit = (node.child_value(key).strip() for key in ("label", "type", "unit"))
        channels.append(Channel(" ".join(name.split()) or f"ch{number}", kind.upper(), unit))
        node = node.next_sibling("channel")
    return channels


def meaning_of(unit: str) -> tuple[str, float] | None:
    """As `parse_unit`. MNE-LSL writes a power of ten instead, such as -6 for microvolts."""
    return ("V", 10.0 ** int(unit)) if re.fullmatch(r"0|-[369]", unit) else parse_unit(unit)
