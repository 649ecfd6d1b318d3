"""The tests' probe node, child processes and fault campaign, for the benchmarks on real DDS."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))

from helpers.campaign import DECODING_NODES, ROBOT, Campaign, prepare
from helpers.ros import EMG_ROS, Child, Probe, own_domain, probing, wait_for

__all__ = [
    "DECODING_NODES",
    "EMG_ROS",
    "ROBOT",
    "Campaign",
    "Child",
    "Probe",
    "own_domain",
    "prepare",
    "probing",
    "wait_for",
]
