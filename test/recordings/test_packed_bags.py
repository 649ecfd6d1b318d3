import numpy as np
import pytest
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

from emg_ros import EmgError
from emg_ros.recordings import BagReader

KIND = "std_msgs/msg/String"


def write(folder, packing):
    ros1 = packing in ("BZ2", "LZ4")
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    path = folder / ("take.bag" if ros1 else "take")
    writer = rosbag1.Writer(path) if ros1 else rosbag2.Writer(path, version=8)
    if ros1:
        writer.set_compression(writer.CompressionFormat[packing])
    else:
        writer.set_compression(rosbag2.CompressionMode[packing], rosbag2.CompressionFormat.ZSTD)
    serialize = store.serialize_ros1 if ros1 else store.serialize_cdr
    with writer:
        connection = writer.add_connection("/text", KIND, typestore=store)
        writer.write(
            connection, 1, np.asarray(serialize(store.types[KIND]("a" * 2**21), KIND)).data
        )
    return path


def lengths(path):
    with BagReader(path) as bag:
        return [len(message.data) for _, message in bag.messages("text")]


@pytest.mark.parametrize("packing", ["BZ2", "LZ4", "FILE", "MESSAGE"])
def test_a_packed_bag_is_read_up_to_the_limit_and_refused_beyond(tmp_path, monkeypatch, packing):
    path = write(tmp_path, packing)
    assert lengths(path) == [2**21]
    for module in ("limits", "bags.packed"):
        monkeypatch.setattr(f"emg_ros.recordings.{module}.SMALL_BYTES", 2**20)
    with pytest.raises(EmgError, match=r"unpack.*limit"):
        lengths(path)
