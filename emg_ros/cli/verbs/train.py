"""Train a model on labelled recordings."""

from __future__ import annotations

import argparse
from pathlib import Path

from emg_ros.cli.arguments import add_reading_arguments, reading_options

EXAMPLE = "emg-ros train me.csv --rate 200 --rest rest -o me.emg"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recordings", nargs="+", type=Path, metavar="RECORDING")
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="MODEL")
    parser.add_argument("--recipe", default="default", metavar="NAME|FILE")
    parser.add_argument("--rest", metavar="LABEL", help="the label of rest (default: rest)")
    parser.add_argument(
        "--other",
        action="append",
        default=[],
        metavar="LABEL",
        help="a label of movements that must never move the robot; may be given several times",
    )
    parser.add_argument(
        "--onnx",
        type=Path,
        metavar="FILE",
        help="your own network, trained on the recipe's features, in place of its model",
    )
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from emg_ros.decoding.model_file import save_decoder
    from emg_ros.decoding.recipe import load_recipe
    from emg_ros.recordings import read_recording
    from emg_ros.support.atomic import refuse_overwriting
    from emg_ros.training.trainer import train_with_advice

    refuse_overwriting(args.output, *args.recordings)
    recipe = load_recipe(args.recipe)
    if args.onnx:
        recipe = recipe.with_network(args.onnx)
    if network := recipe.model.options.get("file"):
        refuse_overwriting(args.output, Path(network))
    recordings = [read_recording(path, reading_options(args)) for path in args.recordings]
    decoder, advice = train_with_advice(recordings, recipe, args.rest, args.other)
    save_decoder(decoder, args.output)
    print(advice)
    print(f"wrote {args.output}: {', '.join(decoder.gestures)}")
