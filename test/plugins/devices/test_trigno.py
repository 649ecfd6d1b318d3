import contextlib
import socket

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_ros import EmgError, EmgWarning
from emg_ros.acquisition import make_device
from emg_ros.contracts import DeviceError
from emg_ros.recordings import read_recording
from emg_ros_plugins.devices.emulators.trigno import TrignoEmulator
from emg_ros_plugins.devices.trigno.commands import CommandChannel
from emg_ros_plugins.devices.trigno.rows import RowDecoder
from helpers.rig import Collector, Scripted, counts, emulated

VOLTS = (counts(400, 16) + 0.5) * np.float32(1e-5)


class Replying(TrignoEmulator):
    """A utility of another version or set-up."""

    def __init__(self, replies):
        super().__init__(port=0)
        self.replies = replies

    def reply(self, command):
        found = [reply for part, reply in self.replies.items() if part in command]
        return found[0] if found else super().reply(command)


def decoded(wire, columns, cut):
    decoder = RowDecoder(columns)
    for start in range(0, len(wire), cut):
        decoder.feed(wire[start : start + cut])
    return list(iter(decoder.backlog.take, None))


def test_a_row_is_sixteen_little_endian_floats():
    row = bytes.fromhex("0000803f" + "00000000" * 14 + "000000bf")
    assert decoded(row, [0, 15], 64)[0].samples.tolist() == [[1.0, -0.5]]


@given(st.integers(1, 700))
def test_dropouts_become_gaps_however_the_stream_is_cut(cut):
    rows = VOLTS[:100].copy()
    rows[10:30], rows[50:70, 2], rows[80:83, 5] = 0, 0, 0
    before, after = decoded(rows.tobytes(), range(16), cut)
    rows[50:70, 2] = np.nan
    np.testing.assert_array_equal(before.samples, rows[:10])
    np.testing.assert_array_equal(after.samples, rows[30:])
    assert after.lost == 20


@given(st.binary(min_size=64, max_size=600), st.integers(1, 100))
def test_corrupt_rows_are_refused_or_bounded(wire, cut):
    with contextlib.suppress(DeviceError):
        assert not any((np.abs(chunk.samples) > 1e6).any() for chunk in decoded(wire, [0, 3], cut))


@given(st.binary(max_size=100))
def test_any_reply_is_text_or_a_device_error(wire):
    ours, theirs = socket.socketpair()
    with ours, theirs, contextlib.suppress(DeviceError):
        theirs.sendall(wire + b"\r\n\r\n")
        theirs.shutdown(socket.SHUT_WR)
        assert (CommandChannel(ours).number("FRAME INTERVAL?") or 0) >= 0


@pytest.mark.live
@pytest.mark.filterwarnings("ignore::emg_ros.EmgWarning")
def test_a_real_export_arrives_exact_at_its_true_rate_and_the_session_ends_cleanly(data):
    sent = read_recording(data / "exports/trigno_discover/discover164_mvc.csv")
    signal = Scripted(sent.samples, sent.rate, "V", size=29)
    with emulated("trigno", signal) as rig, rig.collector() as got:
        np.testing.assert_array_equal(got.wait_for(490), sent.samples[:490])
    assert (got.frames[0].info.rate, got.frames[0].info.unit) == (pytest.approx(2148.148), "V")
    assert list(rig.emulator.commands)[-3:] == ["START", "STOP", "QUIT"]
    assert not any(command.startswith("SENSOR 0") for command in rig.emulator.commands)


@pytest.mark.live
def test_only_active_emg_sensors_are_read_from_their_start_index():
    utility = Replying(
        {
            "SENSOR 1 ACTIVE": "NO",
            "SENSOR 2 STARTINDEX": "4",
            "SENSOR 2 EMGCHANNELCOUNT": "2",
            "SENSOR 3 EMGCHANNELCOUNT": "0",
            "SENSOR 4 TYPE": "A",
            "SENSOR 5 STARTINDEX": "1",
        }
    )
    with (
        emulated("trigno", Scripted(VOLTS[:, :5], unit="V"), emulator=utility) as rig,
        pytest.warns(EmgWarning, match="sensors 4 use another port"),
        rig.collector() as got,
    ):
        np.testing.assert_array_equal(got.wait_for(20), VOLTS[:20, [3, 4, 0]])


@pytest.mark.parametrize(
    ("replies", "options", "outcome"),
    [
        ({"COMPATIBILITY OFF": "INVALID COMMAND"}, {}, 2000),
        ({"COMPATIBILITY OFF": "OK", "UPSAMPLING": "UPSAMPLING OFF"}, {}, 1111.111),
        ({"?": "INVALID COMMAND"}, {"sensors": "1-2", "rate": 1926}, 1926),
        ({"?": "INVALID COMMAND"}, {}, "name them"),
        ({"?": "INVALID COMMAND"}, {"sensors": "1"}, "give it with --rate"),
        ({}, {"rate": 2000}, "contradicts the Trigno, which runs at 200 Hz"),
        ({"PAIRED": "NO"}, {}, "no Trigno EMG sensor is active"),
        ({"2 ACTIVE": "NO"}, {"sensors": "1-2"}, "sensor 2 is off"),
    ],
)
def test_other_set_ups_give_their_rate_or_say_what_is_needed(replies, options, outcome):
    with (
        emulated("trigno", Scripted(VOLTS, unit="V"), emulator=Replying(replies)) as rig,
        contextlib.closing(rig.device(**options)) as device,
    ):
        if isinstance(outcome, str):
            with pytest.raises(EmgError, match=outcome):
                device.open()
        else:
            assert device.open().rate == pytest.approx(outcome)


@pytest.mark.live
@pytest.mark.parametrize(("length", "advice"), [(900, "only zeros"), (0, "has sent no samples")])
def test_a_port_with_only_zeros_or_nothing_gives_no_samples(length, advice):
    signal = Scripted(np.zeros((length, 4)), unit="V")
    with emulated("trigno", signal) as rig, rig.collector() as got:
        assert advice in got.problem()
    assert not got.frames


def test_a_refused_connection_says_to_start_the_utility():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with Collector(make_device("trigno", f"127.0.0.1:{closed.getsockname()[1]}")) as got:
            assert "start the Trigno Control Utility" in got.problem()
