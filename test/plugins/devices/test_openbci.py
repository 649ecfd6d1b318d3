import numpy as np
import pytest

from emg_ros import EmgWarning
from emg_ros_plugins.devices import openbci


def lost(board, numbers):
    """Count in two calls, as when the samples come in two reads."""
    counter, (head, tail) = openbci.COUNTERS[board], np.split(np.array(numbers, float), [3])
    found = np.r_[counter.lost_before(head, None), counter.lost_before(tail, head[-1])]
    return {int(place): found[place] for place in np.flatnonzero(found)}


@pytest.mark.parametrize(
    ("board", "numbers", "expected"),
    [
        ("cyton", [253, 254, 255, 1, 2], {3: 1}),
        ("cyton_daisy", [252, 254, 0, 6, 8], {3: 2}),
        ("ganglion", [98, 98, 99, 99, 0, 0, 1, 1], {}),
        ("ganglion", [198, 198, 199, 199, 100, 100], {}),
        ("ganglion", [199, 199, 200, 200, 0, 101, 101], {}),
        ("ganglion", [99, 99, 100, 100, 0, 1, 1], {}),
        ("ganglion_native", [197, 197, 198, 198, 101, 101, 103, 103], {4: 4, 6: 2}),
    ],
)
def test_each_boards_counter_shows_its_losses(board, numbers, expected):
    assert lost(board, numbers) == expected


@pytest.fixture
def timer(tmp_path, monkeypatch):
    """The timer of a port that is reached by a link, as under /dev/serial/by-id."""
    monkeypatch.setattr(openbci, "USB_SERIAL", tmp_path / "sys")
    (tmp_path / "sys/ttyUSB3").mkdir(parents=True)
    (tmp_path / "by-id").symlink_to(tmp_path / "ttyUSB3")
    (tmp_path / "sys/ttyUSB3/latency_timer").write_text("16\n")
    return tmp_path / "sys/ttyUSB3/latency_timer"


def test_the_dongles_latency_timer_is_set(timer, tmp_path):
    openbci.hasten_dongle(str(tmp_path / "by-id"))
    assert timer.read_text() == "1"


def test_a_timer_that_may_not_be_set_comes_with_the_command(timer, tmp_path, monkeypatch):
    def refuse(path, _):  # File modes would not stop root, which CI often is.
        raise PermissionError(13, "Permission denied", path)

    monkeypatch.setattr("pathlib.Path.write_text", refuse)
    with pytest.warns(EmgWarning, match=f"echo 1 . sudo tee {timer}"):
        openbci.hasten_dongle(str(tmp_path / "by-id"))
