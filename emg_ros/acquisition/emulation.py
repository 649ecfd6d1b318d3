"""Playing a device's samples through an emulator."""

from __future__ import annotations

import math
import shlex
import threading
import time

from emg_ros.contracts import Device
from emg_ros.contracts.emulator import Emulator, Endpoint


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
            ended, deadline = False, time.monotonic() + drop_after
            while not stop.is_set() and emulator.serve(0.02 if ended else 0.0):
                if time.monotonic() > deadline:
                    emulator.drop()
                    break
                try:
                    if not ended and (chunk := signal.read(0.02)):
                        emulator.send(chunk)
                except EOFError:
                    ended = True
        finally:
            signal.close()


def record_command(device: str, endpoint: Endpoint) -> str:
    """A command line that records from the emulator."""
    words = ["emg-ros", "record", "--device", device, "--source", endpoint.source]
    words += ["--rate", f"{endpoint.rate:.10g}"] if endpoint.rate else []
    for key, value in endpoint.options.items():
        words += ["--option", f"{key}={value}"]
    variables = [f"{key}={shlex.quote(value)} " for key, value in endpoint.environment.items()]
    return "".join(variables) + shlex.join([*words, "--seconds", "10", "-o", "take"])
