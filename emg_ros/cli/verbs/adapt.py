"""Update a model from a few seconds of gestures, after the band is put on again."""

from __future__ import annotations

import argparse
from pathlib import Path

from emg_ros.cli.arguments import add_reading_arguments, reading_options

EXAMPLE = "emg-ros adapt me.emg today.csv --rate 200 -o today.emg"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL")
    parser.add_argument(
        "recordings",
        nargs="+",
        type=Path,
        metavar="RECORDING",
        help="about 2 s of each gesture, or of some of them, with labels",
    )
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="NEW_MODEL")
    parser.add_argument(
        "--ring",
        type=int,
        metavar="N",
        help="the electrodes in each ring, or 1 if they form none (default: all channels)",
    )
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from emg_ros.decoding.model_file import load_decoder, save_decoder
    from emg_ros.recordings import read_recording
    from emg_ros.support.atomic import refuse_overwriting
    from emg_ros.training.adaptation import adapt

    refuse_overwriting(args.output, args.model, *args.recordings)
    decoder = load_decoder(args.model)
    recordings = [read_recording(path, reading_options(args)) for path in args.recordings]
    adaptation = adapt(decoder, recordings, args.ring)
    save_decoder(adaptation.decoder, args.output)
    print(adaptation)
    print(f"wrote {args.output}")
