"""From feature vectors to decisions: the half of the decoder that the classifier node runs."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from emg_ros.contracts import Decision, Status
from emg_ros.decoding.extractor import FeatureVector
from emg_ros.support.errors import EmgError

if TYPE_CHECKING:
    from emg_ros.decoding.decoder import Decoder


class Classifier:
    """Decides on the windows of one stream, in order."""

    def __init__(self, decoder: Decoder, caution: float) -> None:
        if not 0 <= caution <= 1:
            raise EmgError(f"caution must be from 0 to 1, not {caution:g}")
        self.decoder = decoder
        self._thresholds = decoder.thresholds * 2 ** (0.5 - caution)
        self._efforts = decoder.efforts.tolist()
        self._quiet = 0.5 * float(decoder.efforts[:, 0].min())

    def decide(self, vector: FeatureVector) -> Decision:
        decoder = self.decoder
        time = vector.sample / decoder.signal.rate
        if vector.problem:
            return Decision(vector.sample, time, Status.BAD_SIGNAL, reason=vector.problem)
        probability, distance = decoder.pipeline.assess(vector.values[None])
        best = int(probability.argmax())
        novelty = (distance[0] / self._thresholds).tolist()
        confidence = float(probability[0, best])
        if not math.isfinite(novelty[best] + confidence):
            return Decision(vector.sample, time, Status.BAD_SIGNAL, reason="non-finite features")
        accepted_by = tuple(g for g, n in zip(decoder.gestures, novelty, strict=True) if n <= 1)
        if novelty[best] > 1:
            status = Status.UNRELATED
        elif len(accepted_by) > 1 and confidence < 0.9:
            status = Status.AMBIGUOUS
        else:
            status = Status.ACCEPTED
        gesture = decoder.gestures[best]
        effort = math.hypot(*vector.amplitude.tolist())
        if decoder.rest is None:
            resting = effort < self._quiet
        else:
            resting = gesture == decoder.rest and status is Status.ACCEPTED
        low, high = self._efforts[best]
        intensity = 0.0 if resting else min(1.0, max(0.0, (effort - low) / (high - low)))
        return Decision(
            vector.sample,
            time,
            status,
            gesture,
            accepted_by,
            confidence,
            novelty[best],
            intensity,
            resting,
        )
