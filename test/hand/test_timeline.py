import pytest
from rosbags.rosbag2 import Writer

from emg_ros import EmgError
from emg_ros.hand.timeline import read_commands
from emg_ros.recordings.bags.definitions import known_types


def test_decisions_that_went_through_a_spreadsheet_read_the_same(tmp_path):
    text = "Tuesday\r\n\r\nSample;Time;Command;\r\n40;0,2;;\r\n;;;\r\n50;0,25;'=fist;\r\n"
    (tmp_path / "d.csv").write_bytes(text.encode("utf-16"))
    assert read_commands(tmp_path / "d.csv") == [(0.2, ""), (0.25, "=fist")]


@pytest.mark.parametrize(
    ("text", "message"),
    [("a,b\n1,2\n", "no columns `time` and `command`"), ("time,command\n2,\n1,\n", "line 3")],
)
def test_what_is_no_decisions_file_is_refused(tmp_path, text, message):
    (tmp_path / "d.csv").write_text(text)
    with pytest.raises(EmgError, match=message):
        read_commands(tmp_path / "d.csv")


def test_a_bag_gives_what_its_gate_passed(tmp_path):
    store, kind = known_types(), "emg_ros/msg/GateState"
    header = store.types["std_msgs/msg/Header"](
        store.types["builtin_interfaces/msg/Time"](0, 0), ""
    )
    with Writer(tmp_path / "bag", version=8) as writer:
        topic = writer.add_connection("/left/emg/gate", kind, typestore=store)
        for second, gesture in enumerate(["", "fist", ""], start=100):
            state = store.types[kind](header, 1, bool(gesture), gesture, "", 0.0)
            writer.write(topic, second * 10**9, store.serialize_cdr(state, kind))
    assert read_commands(tmp_path / "bag") == [(0, ""), (1, "fist"), (2, "")]
