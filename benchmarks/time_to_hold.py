"""How long a command, and then a joint that lags, take to stand still after each fault.

It runs the multi-process graph against the simulated robot's controller.
"""

from __future__ import annotations

import random
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.datasets import data_parser
from benchmarks.live import DECODING_NODES, Campaign, prepare, probing
from emg_ros.signal.faults import FAULTS


def measure(
    campaign: Campaign, name: str, runs: int, begin: Callable[[], None], end: Callable[[], None]
) -> None:
    times, joint_times = [], []
    while len(times) < runs:
        campaign.start_moving()
        time.sleep(random.uniform(0, 0.05))  # So that faults fall anywhere within a step.
        if not campaign.states[-1].moving:
            continue
        start = time.monotonic()
        begin()
        times.append(1000 * (campaign.wait_until_still() - start))
        joint_times.append(1000 * (campaign.controller.moved_at - start))
        end()
    print(
        f"{name}: median {statistics.median(times):.0f} ms, worst of {runs} {max(times):.0f} ms; "
        f"the joint rests after at most {max(joint_times):.0f} ms",
        flush=True,
    )


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--runs", type=int, default=20)
    args = parser.parse_args()
    random.seed(0)
    with tempfile.TemporaryDirectory() as folder, probing() as ros:
        campaign = Campaign(ros, prepare(args.data.resolve(), Path(folder)))
        for fault in FAULTS:
            begin = partial(campaign.cue, f"flexion+{fault}")
            measure(campaign, f"signal fault, {fault}", args.runs, begin, campaign.rest)
        for node in DECODING_NODES:
            stall, resume = partial(campaign.stall, node), partial(campaign.resume, node)
            measure(campaign, f"stalled {node}", args.runs, stall, resume)
        robot = campaign.controller.robot
        block, free = partial(robot.blocked.add, "wrist"), robot.blocked.clear
        measure(campaign, "blocked joint", args.runs, block, free)
        silence, report = (partial(setattr, campaign.controller, "reporting", on) for on in (0, 1))
        measure(campaign, "no joint states", args.runs, silence, report)


if __name__ == "__main__":
    main()
