"""The message definitions that are known without looking into a bag."""

from __future__ import annotations

import functools
from typing import Any

from emg_ros.recordings.bags.library import require_rosbags
from emg_ros.support.resources import MESSAGES

FRAME_TYPE = "emg_ros/msg/EmgFrame"
LABEL_TYPE = "emg_ros/msg/Label"
NAMES_TYPE = "std_msgs/msg/String"


@functools.cache
def known_types() -> Any:
    """A `rosbags` type store of the standard messages and this package's."""
    require_rosbags()
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.ROS2_JAZZY)
    for path in sorted(MESSAGES.glob("*.msg")):
        store.register(get_types_from_msg(path.read_text("utf-8"), f"emg_ros/msg/{path.stem}"))
    return store


def types_of(connection: Any) -> Any | None:
    """A type store for one topic: from the bag's own definition, else from what is known."""
    from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

    name, text = connection.msgtype, connection.msgdef.data
    if not text and name.endswith("/EmgArray"):
        text = "int16[] data"  # As in ros_myo and its ports.
    if not text:
        return known_types() if name in known_types().fielddefs else None
    store = get_typestore(Stores.EMPTY)
    separator = "=" * 80 + "\n"
    if text.startswith(separator + "IDL: "):
        for section in text.split(separator)[1:]:
            store.register(get_types_from_idl(section.partition("\n")[2]))
    else:
        store.register(get_types_from_msg(text, name))
    # Recorders leave out the time types, which every ROS has.
    for builtin in ("builtin_interfaces/msg/Time", "builtin_interfaces/msg/Duration"):
        if builtin not in store.fielddefs:
            store.register({builtin: known_types().fielddefs[builtin]})
    return store
