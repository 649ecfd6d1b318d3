"""Compare a grid of recipes on labelled recordings, and write the best one.

Each recording counts as one wearer, unless several share a name: anna=mon.csv anna=tue.csv.
Run it again with the same folder, and it goes on where it stopped.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from emg_ros.cli.arguments import add_reading_arguments, reading_options
from emg_ros.support.resources import shipped_names

EXAMPLE = "emg-ros study quick anna.csv ben.csv --rate 200 -o results"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("study", metavar="STUDY", help=f"a YAML file, or {', '.join(shipped_names('studies'))}")
    add("recordings", nargs="+", metavar="[WEARER=]RECORDING")
    add("-o", "--output", required=True, type=Path, metavar="FOLDER")
    add(
        "--split",
        action="append",
        default=[],
        metavar="KIND",
        help="in place of the study's own: repetition, recording, wearer, pooled, or the "
        "optimistic windows, pooled_windows and nested; repeatable",
    )
    add("--shuffle-labels", action="store_true", help="a control, which should score chance")
    add("-j", "--jobs", type=int, default=-1, metavar="N", help="processes (default: one a core)")
    add("--dask", default="", metavar="ADDRESS", help="run on the cluster of this Dask scheduler")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from dataclasses import replace

    from emg_ros.evaluation.study import report
    from emg_ros.evaluation.study.dataset import read_wearers
    from emg_ros.evaluation.study.grid import load_study
    from emg_ros.evaluation.study.results import summarise
    from emg_ros.evaluation.study.runner import Runner
    from emg_ros.evaluation.study.splits import Split
    from emg_ros.evaluation.study.store import Store
    from emg_ros.evaluation.study.workers import workers

    study = load_study(args.study)
    if args.split:
        study = replace(study, splits=tuple(Split.parse(kind, "--split") for kind in args.split))
    report.check_folder(args.output)
    with workers(args.jobs, args.dask):
        wearers = read_wearers(args.recordings, reading_options(args))
        runner = Runner(study, wearers, Store(args.output / report.WORK), args.shuffle_labels)
        results = summarise(runner, runner.run())
    report.write_outputs(results, args.output)
    if runner.reused:
        print(f"{runner.reused} results of an earlier run were reused\n")
    print(report.summary(results, args.output))
