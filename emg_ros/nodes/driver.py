"""The driver node: any device's samples on `emg/raw`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from std_msgs.msg import String

from emg_ros.acquisition import Acquisition, Frame, make_device
from emg_ros.contracts.actor import Actor
from emg_ros.msg import EmgFrame
from emg_ros.nodes import topics
from emg_ros.nodes.base import ERROR, OK, WARN, EmgNode, Report
from emg_ros.nodes.messages import frame_message, stamped
from emg_ros.nodes.settings import DriverSettings
from emg_ros.support.errors import EmgError
from emg_ros.support.options import parse_options

WATCH_PERIOD = 0.1
# Seeing the other nodes does not prove that they have found each other, or that a recorder has.
SETTLING_WATCHES = 8


class DriverNode(EmgNode[DriverSettings]):
    def __init__(self, parameters: Mapping[str, Any]) -> None:
        super().__init__("driver", DriverSettings, parameters)
        settings = self.settings
        options = parse_options(settings.options)
        device = make_device(settings.device, settings.source, settings.rate or None, options)
        self._raw = self.create_publisher(EmgFrame, topics.RAW, topics.DEPTH)
        if isinstance(device, Actor):
            self.create_subscription(String, topics.CUE, lambda cue: self._act(device, cue), 10)
        self._acquisition = Acquisition(device, self._publish, self.now_ns)
        self._watches_to_start = SETTLING_WATCHES if settings.wait_for_graph else 1
        self._ended = False
        self.every(WATCH_PERIOD, self._watch)

    def report(self) -> Report:
        status = self._acquisition.status()
        values = {
            "measured_rate": f"{status.measured_rate:.1f}",
            "lost": status.lost,
            "dropped": status.dropped,
            "reconnections": status.reconnections,
        }
        if status.connected:
            level, message = (WARN, status.problem) if status.problem else (OK, "streaming")
        elif status.problem:
            level, message = ERROR, status.problem
        else:
            level, message = WARN, "the recording has ended" if status.finished else "starting"
        return Report(level, message, values, status.hardware_id or self.settings.device)

    def close(self) -> None:
        self._acquisition.stop()

    def _watch(self) -> None:
        if self._watches_to_start and (not self.settings.wait_for_graph or self._graph_is_up()):
            self._watches_to_start -= 1
            if not self._watches_to_start:
                self._acquisition.start()
        status = self._acquisition.status()
        if status.fatal:
            self.failure = EmgError(status.problem)
        else:
            self.announce(status.problem)
        if status.finished and not self._ended:
            self._ended = True
            self.get_logger().info("the recording has ended, and the gate holds")

    def _graph_is_up(self) -> bool:
        downstream = (topics.FEATURES, topics.GESTURE, topics.GATE)
        return all(self.count_publishers(self.resolve_topic_name(name)) for name in downstream)

    def _publish(self, frame: Frame) -> None:
        message = frame_message(frame.samples, frame.first_sample, frame.info.rate, frame.info.unit)
        message.header.frame_id = self.settings.frame_id
        message.speed = float(frame.info.speed)
        self._raw.publish(stamped(message, frame.stamp_ns))

    def _act(self, device: Actor, cue: Any) -> None:
        try:
            device.act(cue.data)
        except EmgError as error:
            self.get_logger().warning(str(error))
