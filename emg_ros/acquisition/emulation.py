"""Playing a device's samples through an emulator."""

from __future__ import annotations

import dataclasses
import inspect
import math
import shlex
import threading
import time
from collections.abc import Mapping

from emg_ros.acquisition.link import Link, LinkSettings
from emg_ros.acquisition.several import Several
from emg_ros.contracts import Device
from emg_ros.contracts.emulator import Emulator, Endpoint
from emg_ros.registry import registry
from emg_ros.support.errors import EmgError
from emg_ros.support.options import build


def make_emulator(name: str, options: Mapping[str, object], count: int = 1) -> Emulator:
    """Look up an emulator, and put it behind a `Link` if the options ask for one.

    With a `count` above 1, an option such as `2.loss` is for that device alone.
    """
    if count < 1:
        raise EmgError(f"there must be at least 1 device, not {count}")
    if count > 1:
        parts = []
        for number in range(1, count + 1):
            others = tuple(f"{n}." for n in range(1, count + 1) if n != number)
            keys = sorted((key for key in options if not key.startswith(others)), key=len)
            own = {key.removeprefix(f"{number}."): options[key] for key in keys}
            # Links that lag and lose in step would be easier than real ones.
            parts.append(make_emulator(name, {"seed": number, **own}))
        return Several(name, parts)
    known = {field.name for field in dataclasses.fields(LinkSettings)}
    factory, where = registry().get("emulator", name), f"emulator {name}"
    known -= set(inspect.signature(factory).parameters)
    link = build(LinkSettings, {k: v for k, v in options.items() if k.lower() in known}, where)
    own = {key: value for key, value in options.items() if key.lower() not in known}
    emulator: Emulator = build(factory, own, where)
    return Link(emulator, link) if link.jitter_ms or link.loss or link.clock_error else emulator


def open_emulator(emulator: Emulator, signal: Device) -> Endpoint:
    """Set an emulator up for the rate and the channels of a signal."""
    try:
        return emulator.open(signal.open())
    finally:
        signal.close()


def play(
    emulator: Emulator, signal: Device, stop: threading.Event, drop_after: float = math.inf
) -> None:
    """Serve until `stop`. The signal starts afresh whenever a driver asks for samples."""
    while not stop.is_set():
        if not emulator.serve(0.02):
            continue
        try:
            signal.open()
            emulator.begin()
            ended, deadline = False, time.monotonic() + drop_after
            while not stop.is_set() and emulator.serve(0.02 if ended else 0.0):
                if time.monotonic() > deadline:
                    emulator.drop()
                    break
                try:
                    if not ended and (chunk := signal.read(emulator.poll)):
                        emulator.send(chunk)
                except EOFError:
                    ended = True
        finally:
            signal.close()


def record_command(device: str, endpoint: Endpoint) -> str:
    """A command line that records from the emulator."""
    words = [
        "emg-ros",
        "record",
        "--device",
        endpoint.device or device,
        "--source",
        endpoint.source,
    ]
    words += ["--rate", f"{endpoint.rate:.10g}"] if endpoint.rate else []
    for key, value in endpoint.options.items():
        words += ["--option", f"{key}={value}"]
    variables = [f"{key}={shlex.quote(value)} " for key, value in endpoint.environment.items()]
    return "".join(variables) + shlex.join([*words, "--seconds", "10", "-o", "take"])
