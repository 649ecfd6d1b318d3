"""Write the hand and its motion for OpenSim: hand.osim and motion.mot, and hand.urdf too."""

from __future__ import annotations

import argparse
from pathlib import Path

from emg_ros.cli.arguments import add_reading_arguments, reading_options

EXAMPLE = "emg-ros opensim decisions.csv -o motion --ideal today.csv --rate 200"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("decisions", type=Path, metavar="decisions.csv|BAG", help="a bag must hold emg/gate")
    add("-o", "--output", required=True, type=Path, metavar="FOLDER")
    add("--mode", choices=("pose", "advance"), default="pose", help="default: pose")
    add("--poses", default="", metavar="FILE", help="poses that extend the shipped ones")
    add("--gate-topic", default="emg/gate", metavar="TOPIC", help="for a bag with several gates")
    add("--ideal", type=Path, metavar="RECORDING", help="labels, for ideal.mot and movement.png")
    add("--muscles", type=Path, metavar="MODEL.osim", help="a model with muscles, for muscles.png")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    import numpy as np

    from emg_ros.hand import export, plots
    from emg_ros.hand.muscles import muscle_lengths
    from emg_ros.hand.poses import Poses
    from emg_ros.hand.timeline import label_timeline, read_commands
    from emg_ros.recordings import read_blocks
    from emg_ros.support.atomic import refuse_overwriting

    folder, poses = args.output, Poses(args.poses)
    if args.muscles:
        refuse_overwriting(folder / "hand.osim", args.muscles)
    commands = read_commands(args.decisions, args.gate_topic)
    times = np.unique([time for time, _ in commands])
    motion = export.perform(commands, times, poses, args.mode)
    export.write_models(folder)
    export.write_motion(motion, folder / "motion.mot")
    if args.ideal:
        labels = label_timeline(read_blocks(args.ideal, reading_options(args)))
        # Rest is a hold, for the ideal hand as for the real one.
        labels = [(time, "" if poses.name_of(name) == "rest" else name) for time, name in labels]
        ideal = export.perform(labels, times, poses, args.mode)
        export.write_motion(ideal, folder / "ideal.mot")
        plots.plot_angles(motion, ideal, folder / "movement.png")
    if args.muscles:
        plots.plot_lengths(*muscle_lengths(args.muscles, motion), folder / "muscles.png")
    print(f"wrote {folder}: {len(times)} moments over {times[-1] - times[0]:.1f} s")
