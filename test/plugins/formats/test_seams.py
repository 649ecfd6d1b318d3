"""Where two takes meet inside one file, the missing sample is a seam and no short loss."""

import numpy as np
import pytest

from emg_ros.contracts import Frame, StreamInfo
from emg_ros.recordings import BagWriter, ReadOptions, read_recording
from emg_ros.recordings.recording import is_seam
from helpers.rig import counts

pytestmark = pytest.mark.filterwarnings("ignore::emg_ros.EmgWarning")
ROWS = [f"{a:g},{b:g}\n" for a, b in counts(300, 2)]
TIMED = "".join(f"{n / 200},{row}" for n, row in enumerate(ROWS))


def seams(path):
    samples = read_recording(path, ReadOptions(rate=200)).samples
    return np.flatnonzero(is_seam(samples).all(axis=1)).tolist()


@pytest.mark.parametrize(
    "text",
    [("ch1,ch2\n" + "".join(ROWS)) * 2, "time,ch1,ch2\n" + TIMED * 2],
    ids=["header", "time"],
)
def test_tables_put_end_to_end(tmp_path, text):
    (tmp_path / "both.csv").write_text(text)
    assert seams(tmp_path / "both.csv") == [300]


def test_a_driver_that_restarts_within_a_bag(tmp_path):
    with BagWriter(tmp_path / "bag") as bag:
        for stamp, first in enumerate((0, 101, 0), 1):
            bag.write(Frame(counts(100, 2), first, stamp, StreamInfo(200, 2, "counts", "")))
    assert seams(tmp_path / "bag") == [201]
