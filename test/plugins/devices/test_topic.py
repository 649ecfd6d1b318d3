"""Another driver's topic, on real DDS."""

import itertools

import numpy as np
import pytest

from helpers.rig import counts
from helpers.ros import EMG_ROS

pytest.importorskip("rclpy", reason="ROS 2 is not installed")
from std_msgs.msg import Float32MultiArray, Int16MultiArray, MultiArrayDimension

from emg_ros.recordings import read_recording

pytestmark = pytest.mark.live


def record(ros, messages, period, path, *more):
    publisher = ros.node.create_publisher(type(messages[0]), "/their/emg", 1000)
    waiting = itertools.cycle(messages)

    def publish():
        if publisher.get_subscription_count():
            publisher.publish(next(waiting))

    ros.node.create_timer(period, publish)
    device = ("--device", "topic", "--source", "their/emg", "--rate", 200, "--wait", 10)
    child = ros.start(*EMG_ROS, "record", *device, "--seconds", 1, "-o", path, *more)
    return child.wait(30), child.output


@pytest.mark.parametrize("size", [1, 2, 10])
def test_a_real_recording_passes_sample_exact(ros, size, data, tmp_path):
    sent = np.loadtxt(data / "electrode_shift/subject2/training/R_4_C_0.csv", delimiter=",")[:500]
    more = ("--option", "columns=8") if size == 2 else ()
    if size < 10:
        rows = sent.astype(int).reshape(-1, 8 * size).tolist()
        messages = [Int16MultiArray(data=row) for row in rows]
    else:
        messages = [Float32MultiArray(data=b.T.ravel().tolist()) for b in np.split(sent, 50)]
        for message in messages:
            shape = (("channels", 8), ("samples", size))
            message.layout.dim = [MultiArrayDimension(label=name, size=n) for name, n in shape]
    assert record(ros, messages, size / 200, tmp_path / "take", *more)[0] == 0
    recorded = read_recording(tmp_path / "take").samples
    recorded = recorded[~np.isnan(recorded[:, 0])]  # A timer that misses its turn leaves a gap.
    start = int(np.flatnonzero((sent == recorded[0]).all(axis=1))[0])
    assert len(recorded) > 100
    np.testing.assert_array_equal(recorded, sent[start : start + len(recorded)])


def test_the_envelope_of_ros_myo_is_refused(ros, tmp_path):
    messages = [Int16MultiArray(data=row) for row in np.abs(counts(50)).astype(int).tolist()]
    status, output = record(ros, messages, 0.02, tmp_path / "take")
    assert status == 1 and "50 Hz envelope" in output
    assert not (tmp_path / "take").exists()
