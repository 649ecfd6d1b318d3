"""Score what models would tell a robot on recordings.

It runs the live decoder and gate as fast as it can. To compare models, name several .emg files.
The exit status is 3 when a limit is broken.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from emg_ros.cli.arguments import add_reading_arguments, reading_options
from emg_ros.cli.decoding_arguments import add_decoding_arguments
from emg_ros.support.atomic import refuse_overwriting
from emg_ros.support.errors import EmgError

EXAMPLE = "emg-ros evaluate me.emg today.csv --html report.html --fail-under 90 --fail-over leak=5"
LIMIT_BROKEN = 3
STANDARD_OUTPUT = Path("-")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL")
    add("inputs", nargs="+", type=Path, metavar="RECORDING", help="or a further .emg model")
    add("-o", "--html", type=Path, metavar="FILE", help="a self-contained report with a timeline")
    add(
        "--json",
        type=Path,
        nargs="?",
        const=STANDARD_OUTPUT,
        metavar="FILE",
        help="every figure; without FILE, in place of the summary",
    )
    add("--csv", type=Path, metavar="FILE", help="a row for each model, recording and label")
    for flag, meaning in (
        ("--fail-under", "fail if hit, or auc, is lower: 90 or hit=90,auc=0.95"),
        ("--fail-over", "fail if wrong, or another figure, is higher: 1 or leak=5,onset_ms=300"),
    ):
        add(flag, action="append", default=[], metavar="[FIGURE=]VALUE", help=meaning)
    add("--idle", action="store_true", help="no gesture is meant in recordings without labels")
    add_decoding_arguments(parser)
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from emg_ros import load
    from emg_ros.evaluation import limits, output, replay, report
    from emg_ros.safety.settings import GateSettings

    models = [args.model, *(path for path in args.inputs if path.suffix.lower() == ".emg")]
    recordings = [path for path in args.inputs if path.suffix.lower() != ".emg"]
    if not recordings:
        raise EmgError("name at least one recording after the models")
    _check_outputs(args)
    bounds = limits.parse_limits(args.fail_under, args.fail_over)
    gate = GateSettings(wake_gesture=args.wake_gesture)
    evaluation = replay.evaluate(
        {str(path): load(path) for path in models},
        recordings,
        replay.Conditions(
            reading_options(args), args.caution, gate, args.idle, bool(args.html), args.learning
        ),
    )
    failures = list(limits.failures(evaluation.results, bounds))
    results = evaluation.results | {"failures": failures}
    if args.html:
        output.write_text(report.page(evaluation), args.html)
    if args.csv:
        output.write_csv(report.table(results), args.csv)
    if args.json == STANDARD_OUTPUT:
        print(output.json_text(results), end="")
    else:
        if args.json:
            output.write_text(output.json_text(results), args.json)
        print(report.summary(results))
    for failure in failures:
        print(f"emg-ros: {failure}", file=sys.stderr)
    return LIMIT_BROKEN if failures else 0


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail after a long run."""
    outputs = [path for path in (args.html, args.json, args.csv) if path]
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise EmgError("--html, --json and --csv must name different files")
    for path in outputs:
        refuse_overwriting(path, args.model, *args.inputs)
        if path.is_dir() or not path.parent.is_dir():
            cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise EmgError(f"cannot write {path}: {cause}")
    # `--json today.csv tomorrow.csv` reads as if both were recordings.
    if args.json and args.json.is_file() and args.json.suffix.lower() != ".json":
        raise EmgError(f"--json would overwrite {args.json}; put a bare --json last")
