"""The types that plugins implement and receive."""

from emg_ros.contracts.device import Chunk, Device, DeviceError, Motion, StreamInfo

__all__ = ["Chunk", "Device", "DeviceError", "Motion", "StreamInfo"]
