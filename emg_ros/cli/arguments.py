"""Flags that several verbs share."""

from __future__ import annotations

import argparse
import dataclasses
from typing import TYPE_CHECKING

from emg_ros.support.options import parse_options

if TYPE_CHECKING:
    from emg_ros.recordings import ReadOptions


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each field of `ReadOptions`."""
    add = parser.add_argument_group(
        "reading recordings", "a column is a name, or a number from 1"
    ).add_argument
    add("--rate", type=float, metavar="HZ", help="the sampling rate, if the file does not say it")
    add("--unit", help="the unit of the stored values: V, mV, uV or counts")
    add("--channels", metavar="COLUMNS", help="the EMG columns, such as 1-8, 'EMG*' or all")
    add("--label-column", metavar="COLUMN", help="the column of gesture labels, or none")
    add("--repetition-column", metavar="COLUMN", help="the column of repetitions, or none")
    add("--time-column", metavar="COLUMN", help="the column of time stamps, or none")
    add("--label-names", metavar="NAMES", help="rename labels: rest,fist or 1=rest,2=fist,0=")
    add("--topic", help="the EMG topic of a bag")
    add("--variable", metavar="NAME", help="the array, sheet or stream, in a file of several")
    add("--pattern", help="the files of a folder, such as 'R_{repetition}_C_{label}.csv'")
    add("--dtype", help="the type of raw binary values, such as int16 or '>f4'")
    add("--columns", type=int, metavar="N", help="the values in a sample of raw binary or a bag")
    add("--format", metavar="NAME", help="the format plugin, if the file does not show it")


def reading_options(args: argparse.Namespace) -> ReadOptions:
    from emg_ros.recordings import ReadOptions

    fields = dataclasses.fields(ReadOptions)
    return ReadOptions(**{field.name: getattr(args, field.name) for field in fields})


def add_device_arguments(parser: argparse.ArgumentParser, required: bool = True) -> None:
    """Add --device, --source, --rate and --option."""
    add = parser.add_argument_group("the device").add_argument
    add(
        "--device",
        required=required,
        metavar="NAME",
        help="simulator, replay, myo, myo-dongle, trigno, ad7124, lsl, multi or a plugin's name",
    )
    add("--source", default="", metavar="WHERE", help="its file, address, port, topic or stream")
    add("--rate", type=float, metavar="HZ", help="the sampling rate, if the source does not say it")
    add_option_argument(parser, "an option of the device, such as speed=2 for replay")


def add_option_argument(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add the repeatable --option KEY=VALUE, which `device_options` collects."""
    parser.add_argument(
        "--option", action="append", default=[], metavar="KEY=VALUE", help=f"{meaning}; repeatable"
    )


def device_options(args: argparse.Namespace) -> dict[str, str]:
    return parse_options(args.option)
