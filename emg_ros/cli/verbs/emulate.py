"""Stand in for a device, in its own wire protocol.

Plays a recording, or else the simulator, to any driver that connects. It prints a command
that records from it, and runs until it is stopped.
"""

from __future__ import annotations

import argparse
import dataclasses
import math

from emg_ros.cli import arguments

EXAMPLE = "emg-ros emulate trigno session.csv --loop"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("device", help="myo, myo-dongle, trigno, ad7124 or lsl")
    parser.add_argument("recording", nargs="?", help="what to play (default: the simulator)")
    parser.add_argument("--source", dest="named", metavar="RECORDING", help=argparse.SUPPRESS)
    parser.add_argument("--loop", action="store_true", help="start again at the recording's end")
    parser.add_argument("--seconds", type=float, metavar="N", help="stop after this long")
    parser.add_argument(
        "--drop-after",
        type=float,
        default=math.inf,
        metavar="SECONDS",
        help="break each link after this long, to rehearse a reconnection",
    )
    parser.add_argument(
        "--devices", type=int, default=1, metavar="N", help="share the channels among N devices"
    )
    arguments.add_option_argument(
        parser, "jitter_ms=80, loss=0.01, clock_error=-0.02, or the emulator's own, such as port=0"
    )
    arguments.add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from emg_ros.acquisition import make_device
    from emg_ros.acquisition.emulation import make_emulator, open_emulator, play, record_command
    from emg_ros.support.stopping import stop_requests

    emulator = make_emulator(args.device, arguments.device_options(args), args.devices)
    reading = dataclasses.asdict(arguments.reading_options(args))
    options = {key: value for key, value in reading.items() if value is not None}
    if recording := args.recording or args.named:
        signal = make_device("replay", recording, options={**options, "loop": args.loop})
    else:
        signal = make_device("simulator", options={"channels": 8 * args.devices, **options})
    with stop_requests(args.seconds) as stop:
        try:
            print(record_command(args.device, open_emulator(emulator, signal)), flush=True)
            play(emulator, signal, stop, args.drop_after)
        finally:
            emulator.close()
