"""The topic of another ROS 2 driver."""

from __future__ import annotations

import importlib
import secrets
import time
from typing import Any

import numpy as np

from emg_ros.plugin import (
    FIELDS,
    MYO_RATE,
    MYO_TYPE,
    UNKNOWN_UNIT,
    Array,
    Chunk,
    Device,
    DeviceError,
    EmgError,
    StreamInfo,
    is_myo_envelope,
    message_samples,
    myo_columns,
    parse_unit,
)
from emg_ros_plugins.devices.backlog import Backlog

_DISCOVERY_SECONDS = 3.0
_QUEUE_DEPTH = 1000
_PROBED_SAMPLES = 25


class Topic(Device):
    """A topic of arrays, such as ros_myo's or a Float32MultiArray. The source names it."""

    def __init__(
        self,
        source: str = "",
        rate: float | None = None,
        unit: str | None = None,
        columns: int | None = None,
    ) -> None:
        if not source:
            raise EmgError("--source must name the topic, such as /myo_raw/myo_emg")
        self._unit = parse_unit(unit or "")
        if unit and not self._unit:
            raise EmgError(f"unit must be V, mV, uV or counts, not '{unit}'")
        self._topic, self._rate = "/" + source.lstrip("/"), rate
        if columns is not None and columns < 1:
            raise EmgError(f"columns must be at least 1, not {columns}")
        self._columns = columns
        self._context: Any = None

    def open(self) -> StreamInfo:
        self._backlog, self._channels = Backlog(), 0
        self._probe: list[Array] = []
        type_name = self._subscribe()
        myo = type_name.endswith(MYO_TYPE)
        rate = self._rate or (MYO_RATE if myo else None)
        if rate is None:
            raise EmgError(f"{self._topic} does not tell its sampling rate; give it with --rate HZ")
        deadline = time.monotonic() + _DISCOVERY_SECONDS
        while len(self._backlog) < _PROBED_SAMPLES and time.monotonic() < deadline:
            self._executor.spin_once(0.05)
        if not self._backlog:
            raise DeviceError(f"{self._topic} is silent; check that its driver has its device")
        if rate == MYO_RATE and is_myo_envelope(np.concatenate(self._probe)):
            raise EmgError(
                f"{self._topic} is never negative, like the Myo's 50 Hz envelope; "
                "set its driver to raw EMG (mode 2 or 3)"
            )
        unit = self._unit[0] if self._unit else "counts" if myo else UNKNOWN_UNIT
        return StreamInfo(rate, self._channels, unit, self._topic, max_lag=0.05)

    def read(self, timeout: float) -> Chunk | None:
        if not self._backlog:
            self._executor.spin_once(timeout)
        waiting = 0
        while waiting < len(self._backlog) < _QUEUE_DEPTH:
            waiting = len(self._backlog)
            self._executor.spin_once(0)
        return self._backlog.take()

    def close(self) -> None:
        if self._context is not None:
            self._executor.shutdown()
            self._node.destroy_node()
            self._context.try_shutdown()
        self._context = None

    def _subscribe(self) -> str:
        """Wait for a publisher, subscribe as it offers, and return the name of its type."""
        try:
            import rclpy
            from rclpy.executors import SingleThreadedExecutor
            from rclpy.qos import QoSProfile
        except ImportError as error:
            raise EmgError("reading a topic needs ROS 2, and rclpy is missing") from error
        # A context of its own serves `record`, which has none, as well as the driver node.
        context = rclpy.Context()
        context.init(args=[], initialize_logging=False)
        self._node = rclpy.create_node(
            f"emg_topic_{secrets.token_hex(3)}",
            context=context,
            enable_rosout=False,
            start_parameter_services=False,
        )
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(self._node)
        self._context = context
        deadline = time.monotonic() + _DISCOVERY_SECONDS
        while not (publishers := self._node.get_publishers_info_by_topic(self._topic)):
            if time.monotonic() > deadline:
                raise DeviceError(
                    f"nothing publishes {self._topic}; start its driver, and check ROS_DOMAIN_ID"
                )
            time.sleep(0.05)
        if len(publishers) > 1:
            raise DeviceError(f"{self._topic} has {len(publishers)} publishers; stop all but one")
        offer = publishers[0]
        quality = QoSProfile(depth=_QUEUE_DEPTH, reliability=offer.qos_profile.reliability)
        message_type = _message_type(offer.topic_type)
        self._type_name = offer.topic_type
        self._node.create_subscription(message_type, self._topic, self._receive, quality)
        return offer.topic_type

    def _receive(self, message: Any) -> None:
        samples = message_samples(message, self._columns or myo_columns(self._type_name, message))
        self._channels = self._channels or samples.shape[1]
        if not samples.size or samples.shape[1] != self._channels:
            self._backlog.lose(len(samples))
            return
        if len(self._probe) < _PROBED_SAMPLES:
            self._probe.append(samples)
        self._backlog.add(samples * self._unit[1] if self._unit else samples)


def _message_type(name: str) -> Any:
    module, _, attribute = name.replace("/", ".").rpartition(".")
    try:
        message_type = getattr(importlib.import_module(module), attribute)
    except (ImportError, AttributeError) as error:
        raise EmgError(f"the type {name} is not installed; source its workspace first") from error
    fields = message_type.get_fields_and_field_types()
    kinds = [fields.get(field, "") for field in FIELDS]
    if not any(("<" in kind or "[" in kind) and "string" not in kind for kind in kinds):
        raise EmgError(f"{name} has no array of numbers called {' or '.join(FIELDS)}")
    return message_type
