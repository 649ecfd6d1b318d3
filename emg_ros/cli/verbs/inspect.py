"""Show what a recording or a model holds.

For a recording: its channels, rate, length, gaps and labels, and each channel's health.
"""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from emg_ros.cli import arguments

EXAMPLE = "emg-ros inspect session.csv --rate 200 --plot session.png"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="RECORDING|MODEL", help="a file, bag or folder")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw it: .png, .svg or .pdf")
    arguments.add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    if args.path.suffix.lower() == ".emg" and not (args.format or args.dtype):
        _show_model(args)
    else:
        _show_recording(args)


def _show_model(args: argparse.Namespace) -> None:
    import yaml

    import emg_ros

    if args.plot:
        raise emg_ros.EmgError(f"--plot draws recordings, but {args.path} is a model")
    text = json.dumps(emg_ros.load(args.path).describe(), indent=2)
    if not args.json:
        text = yaml.safe_dump(
            json.loads(text), sort_keys=False, allow_unicode=True, default_flow_style=None
        )
    print(text.rstrip())


def _show_recording(args: argparse.Namespace) -> None:
    from emg_ros.acquisition.inspection import as_lines, summarise
    from emg_ros.recordings import read_blocks
    from emg_ros.recordings.plot import Overview
    from emg_ros.support.atomic import refuse_overwriting
    from emg_ros.support.progress import progress

    blocks = progress(read_blocks(args.path, arguments.reading_options(args)), "blocks")
    overview = Overview(args.plot) if args.plot else None
    summary = summarise(overview.watching(blocks) if overview else blocks)
    if overview:
        refuse_overwriting(args.plot, args.path)
        overview.save()
    print(json.dumps(summary, indent=2) if args.json else "\n".join(as_lines(summary)))
