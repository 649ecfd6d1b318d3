"""From a device to stamped frames, with loss shown and the link kept alive. It needs no ROS."""

from emg_ros.acquisition.acquisition import Acquisition, Status
from emg_ros.acquisition.devices import make_device
from emg_ros.contracts import Frame

__all__ = ["Acquisition", "Frame", "Status", "make_device"]
