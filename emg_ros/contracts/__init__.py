"""The types that plugins implement and receive."""

from emg_ros.contracts.decision import Decision, Status
from emg_ros.contracts.device import Chunk, Device, DeviceError, Frame, Motion, StreamInfo
from emg_ros.contracts.model import (
    Assessment,
    CalibratedModel,
    ClassModel,
    Column,
    HeldOut,
    Model,
    MovableModel,
    PretrainedModel,
    Reducer,
    TrainingSet,
)
from emg_ros.contracts.rejection import Observation, RejectionRule, Trained, Verdict
from emg_ros.contracts.signal import Filter, Windows

__all__ = [
    "Assessment",
    "CalibratedModel",
    "Chunk",
    "ClassModel",
    "Column",
    "Decision",
    "Device",
    "DeviceError",
    "Filter",
    "Frame",
    "HeldOut",
    "Model",
    "Motion",
    "MovableModel",
    "Observation",
    "PretrainedModel",
    "Reducer",
    "RejectionRule",
    "Status",
    "StreamInfo",
    "Trained",
    "TrainingSet",
    "Verdict",
    "Windows",
]
