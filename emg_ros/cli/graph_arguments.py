"""The flags of the verbs that start or join a graph."""

from __future__ import annotations

import argparse
import math


def add_seconds_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=seconds, metavar="N", help="stop after N seconds")


def add_namespace_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--namespace", default="", help="the ROS namespace, such as left_arm")


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
    return float(text)
