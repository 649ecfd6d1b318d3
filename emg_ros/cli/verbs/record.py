"""Record a device into a ROS 2 bag or a CSV file.

It needs no ROS, writes as it goes, and never overwrites. Labels are kept where the device has
them. Ctrl-C ends a recording in good order.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from emg_ros.cli import arguments

EXAMPLE = "emg-ros record --device myo --seconds 30 -o take1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="BAG|FILE.csv", help="a new name")
    add("--seconds", type=float, metavar="N", help="how much to record (default: until Ctrl-C)")
    add("--storage", choices=("mcap", "sqlite3"), help="the bag's storage (default: mcap)")
    add("--wait", type=float, default=1.0, metavar="N", help="seconds to try a missing device")
    arguments.add_device_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from emg_ros.acquisition import make_device
    from emg_ros.acquisition.recorder import Recorder
    from emg_ros.support.stopping import stop_requests

    device = make_device(args.device, args.source, args.rate, arguments.device_options(args))
    recorder = Recorder(device, args.output, args.storage)
    with stop_requests() as stop:
        status = recorder.run(args.seconds, stop, args.wait)
    print(
        f"{args.output}: {recorder.samples} samples at {status.rate:.7g} Hz from "
        f"{status.hardware_id}; {status.lost} lost, {status.reconnections} reconnections"
    )
