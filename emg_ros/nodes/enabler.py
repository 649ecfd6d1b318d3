"""Enabling the gate once, at the start of a graph.

This is a node and no parameter of the gate, so that a gate that restarts comes up disabled.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from std_srvs.srv import SetBool

from emg_ros.nodes import topics
from emg_ros.nodes.base import OK, EmgNode, Report
from emg_ros.nodes.settings import NoSettings

# Half a second, in which any other gate shows itself.
SIGHTINGS = 10


class EnablerNode(EmgNode[NoSettings]):
    def __init__(self, parameters: Mapping[str, Any]) -> None:
        super().__init__("enabler", NoSettings, parameters)
        self._client = self.create_client(SetBool, topics.ENABLE)
        self._sightings = 0
        self._timer = self.every(0.05, self._ask)

    def report(self) -> Report:
        return Report(OK, "waiting for the gate")

    def _ask(self) -> None:
        gates = self.count_publishers(self.resolve_topic_name(topics.GATE))
        self._sightings += bool(gates and self._client.service_is_ready())
        if gates > 1:
            # The other one may have a robot, and is not ours to enable.
            self.get_logger().error("not enabling: this namespace has another gate already")
            self._timer.cancel()
            self.finished = True
        elif self._sightings >= SIGHTINGS:
            self._timer.cancel()
            self._client.call_async(SetBool.Request(data=True)).add_done_callback(self._on_answer)

    def _on_answer(self, answer: Any) -> None:
        if not answer.result().success:
            self.get_logger().error(f"the gate stays disabled: {answer.result().message}")
        self.finished = True
