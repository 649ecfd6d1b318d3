"""The feature node: `emg/raw` to `emg/features`."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from typing import Any

from emg_ros.decoding.decoder import Decoder
from emg_ros.decoding.model_file import load_decoder
from emg_ros.msg import EmgFrame, Features
from emg_ros.nodes import topics
from emg_ros.nodes.base import ERROR, OK, WARN, EmgNode, Report
from emg_ros.nodes.messages import fill_features, frame_samples, stamp_ns, stamped
from emg_ros.nodes.model_slot import try_loading
from emg_ros.nodes.settings import FeatureSettings
from emg_ros.support.errors import EmgError, one_line

REFUSAL_PERIOD = 0.05


class FeaturesNode(EmgNode[FeatureSettings]):
    def __init__(self, parameters: Mapping[str, Any]) -> None:
        super().__init__("features", FeatureSettings, parameters)
        decoder, self._refusal = try_loading(self.settings.model)
        self._use(decoder)
        self.announce(self._refusal if self.settings.model else "")
        self._refused_at = -math.inf
        self._message = Features()
        self._faults = ""
        self._windows = self._lost = 0
        self.create_subscription(EmgFrame, topics.RAW, self._on_frame, topics.DEPTH)
        self._features = self.create_publisher(Features, topics.FEATURES, topics.DEPTH)

    def reconfigure(self, settings: FeatureSettings, changed: set[str]) -> None:
        if "model" in changed:
            self._use(load_decoder(settings.model))

    def report(self) -> Report:
        values = {"windows": self._windows, "lost_samples": self._lost}
        if self._refusal:
            return Report(ERROR, self._refusal, values)
        if self._faults or not self._windows:
            return Report(WARN, self._faults or "no samples yet", values)
        return Report(OK, "the signal is good", values)

    def _use(self, decoder: Decoder | None) -> None:
        self._extractor = decoder.extractor() if decoder else None
        self._decoder = decoder

    def _on_frame(self, frame: Any) -> None:
        try:
            self._extract(frame)
        except Exception as error:
            self._refuse(frame, one_line(error))

    def _extract(self, frame: Any) -> None:
        if self._decoder is None or self._extractor is None:
            raise EmgError(self._refusal)
        if mismatch := self._decoder.signal.mismatch(frame.sample_rate, frame.channels, frame.unit):
            raise EmgError(mismatch)
        samples, first = frame_samples(frame), frame.first_sample
        windower = self._extractor.windower
        if first < windower.count:
            self._use(self._decoder)
            raise EmgError("the sample count went back: a restart, or a second driver")
        vectors = []
        if not windower.count:
            windower.join(first)
        elif lost := first - windower.count:
            self._lost += lost
            vectors = self._extractor.skip(lost)
        vectors += self._extractor.push(samples)
        period_ns = 1e9 / (frame.sample_rate * (frame.speed or 1.0))
        for vector in vectors:
            message = fill_features(self._message, vector, self._decoder.layout)
            taken = stamp_ns(frame) + round((vector.sample - 1 - first) * period_ns)
            self._features.publish(stamped(message, taken))
            self._windows += 1
            self._faults, self._refusal = vector.problem, ""
            self.announce("")

    def _refuse(self, frame: Any, problem: str) -> None:
        self._refusal = problem
        self.announce(problem if self.settings.model else "")
        if time.monotonic() - self._refused_at >= REFUSAL_PERIOD:
            self._refused_at = time.monotonic()
            message = Features(header=frame.header, sample=frame.first_sample, problem=problem)
            self._features.publish(message)
