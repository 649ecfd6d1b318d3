import numpy as np

from emg_ros_plugins.devices.backlog import Backlog


def test_a_backlog_that_nobody_reads_stays_bounded_and_counts_what_it_drops():
    backlog = Backlog()
    for n in range(300):
        backlog.add(np.full((1000, 1), n))
    chunk = backlog.take()
    assert chunk.lost > 0 and chunk.lost + len(chunk.samples) == 300_000
    assert chunk.samples[[0, -1], 0].tolist() == [chunk.lost // 1000, 299]
