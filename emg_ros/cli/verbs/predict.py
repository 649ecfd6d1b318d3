"""Write the decisions that a model and the gate make on a recording."""

from __future__ import annotations

import argparse
from pathlib import Path

from emg_ros.cli.arguments import add_reading_arguments, reading_options
from emg_ros.cli.decoding_arguments import add_decoding_arguments

EXAMPLE = "emg-ros predict me.emg today.csv --rate 200 -o decisions.csv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL")
    parser.add_argument("recording", type=Path, metavar="RECORDING")
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="CSV")
    add_decoding_arguments(parser)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from emg_ros import load
    from emg_ros.decoding.decisions_file import write_decisions
    from emg_ros.recordings import read_blocks
    from emg_ros.safety.settings import GateSettings
    from emg_ros.support.atomic import refuse_overwriting
    from emg_ros.support.progress import progress

    refuse_overwriting(args.output, args.model, args.recording)
    gate = GateSettings(wake_gesture=args.wake_gesture)
    stream = load(args.model).stream(args.caution, gate, args.learning)
    decisions = stream.play(read_blocks(args.recording, reading_options(args)))
    write_decisions(progress(decisions, "decisions"), args.output)
