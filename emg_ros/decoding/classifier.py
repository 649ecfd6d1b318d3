"""From feature vectors to decisions: the half of the decoder that the classifier node runs."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from emg_ros.contracts import ClassModel, Decision, Status
from emg_ros.decoding.drift import DriftMeter
from emg_ros.decoding.evidence import Accumulator, Evidence
from emg_ros.decoding.extractor import FeatureVector
from emg_ros.support.options import within

if TYPE_CHECKING:
    from emg_ros.decoding.decoder import Decoder

# The dial's ends multiply and divide every threshold by this.
CAUTION_REACH = 1.3
# However hard the wearer pushes, a threshold grows no further.
MOST_EFFORT_GAIN = 1.5
# A gesture counts as held once it has been accepted for the gate's usual dwell.
HELD_AFTER_SECONDS = 0.1
INTENSITY_SECONDS = 0.15
# A longer window is still full of a gesture well after the arm has relaxed.
LINGERING_MS = 1000


class Classifier:
    """Decides on the windows of one stream, in order.

    The best guess is accepted when it is confident enough and its distance is within

        threshold · caution factor · effort factor · allowance^(1/windows) · hysteresis if held.

    The newest window must also pass on its own, so that no average outlasts the gesture.
    With a `ClassModel`, no other gesture may accept it. Caution widens the others' thresholds as
    it narrows the best guess's, so that more caution never turns ambiguous into accepted.
    """

    def __init__(self, decoder: Decoder, caution: float) -> None:
        within("caution", caution, 0, 1)
        self.decoder = decoder
        recipe, rate = decoder.recipe, decoder.signal.rate
        step = recipe.window.in_samples(rate)[1] / rate
        self._rejection, self._smoothing = recipe.rejection, recipe.smoothing
        self._leniency = CAUTION_REACH ** (1 - 2 * caution)
        self._thresholds = (decoder.thresholds * self._leniency).tolist()
        self._exclusive = isinstance(decoder.pipeline.model, ClassModel)
        self._rival_novelty = self._leniency**-2
        self._lingers = recipe.window.length_ms > LINGERING_MS
        self._efforts = decoder.efforts.tolist()
        self._levels = decoder.patterns.mean(axis=1).tolist()
        self._rest = None if decoder.rest is None else decoder.gestures.index(decoder.rest)
        weakest = min(level for k, level in enumerate(self._levels) if k != self._rest)
        self._silent = weakest - math.log(2) if self._rest is None else self._levels[self._rest]
        self._quiet = max(self._silent + math.log(1.5), (self._silent + weakest) / 2)
        self._held_after = round(HELD_AFTER_SECONDS / step) + 1
        self._intensity_windows = max(1.0, INTENSITY_SECONDS / step)
        self._accumulator = Accumulator(
            decoder.pipeline.model, recipe.smoothing.memory_ms / 1000 / step
        )
        self._drift = DriftMeter(step)
        self._best = -1
        self._accepted = 0
        self._effort = 0.0

    def decide(self, vector: FeatureVector) -> Decision:
        if vector.problem:
            return self._refuse(vector, vector.problem)
        amplitude = vector.amplitude.tolist()
        effort = math.hypot(*amplitude)
        if not (math.isfinite(effort + vector.values.dot(vector.values)) and min(amplitude) > 0):
            return self._refuse(vector, "non-finite features")
        level = sum(map(math.log, amplitude)) / len(amplitude)
        if not len(vector.values):
            return self._wait(vector, level)
        evidence = self._accumulator.add(self.decoder.pipeline.reduce(vector.values[None]))
        best, gestures = evidence.best, self.decoder.gestures
        if best != self._best:
            self._best, self._accepted = best, 0
        novelties = self._novelties(evidence, level)
        novelty, confidence = novelties[best], evidence.probability[best]
        if not math.isfinite(evidence.distance[best] + novelty + confidence):
            return self._refuse(vector, "non-finite distances")

        candidates = [k for k, value in enumerate(novelties) if value <= 1]
        if self._exclusive:
            candidates = self._acceptors(novelties, best, level)
        if novelty > 1 or not candidates:
            status = Status.UNRELATED
        elif self._exclusive and len(candidates) > 1:
            status = Status.AMBIGUOUS
        elif confidence < self._rejection.confidence:
            status = Status.AMBIGUOUS
            ranked = sorted(range(len(gestures)), key=evidence.probability.__getitem__)
            candidates = sorted({*candidates, *ranked[-2:]})
        else:
            status = Status.ACCEPTED
        accepted = status is Status.ACCEPTED
        self._accepted = self._accepted + 1 if accepted else 0

        if best == self._rest:
            resting = accepted or level < self._quiet
        else:
            resting = not accepted and level < self._silent
        if not resting:
            self._drift.note(matched=novelty * self._leniency <= 1)
        return Decision(
            vector.sample,
            vector.sample / self.decoder.signal.rate,
            status,
            gestures[best],
            tuple([gestures[k] for k in candidates]),
            confidence,
            novelty,
            0.0 if resting else self._intensity(effort),
            resting,
            self._drift.value,
        )

    def _novelties(self, evidence: Evidence, level: float) -> list[float]:
        """Each gesture's distance, in units of what it may be at this moment."""
        allowance, exponent = self._smoothing.allowance, self._rejection.effort_exponent
        limits = self._thresholds
        if exponent:
            gains = [min(MOST_EFFORT_GAIN, math.exp(exponent * (level - u))) for u in self._levels]
            if self._rest is not None:
                gains[self._rest] = 1.0
            limits = [limit * gain for limit, gain in zip(limits, gains, strict=True)]
        widening = allowance ** (1 / evidence.windows)
        novelties = [d / (widening * t) for d, t in zip(evidence.distance, limits, strict=True)]
        best = evidence.best
        if self._accepted >= self._held_after:
            novelties[best] /= self._smoothing.hysteresis
        alone = evidence.latest[best] / (max(allowance, self._smoothing.hysteresis) * limits[best])
        novelties[best] = max(novelties[best], alone)
        return novelties

    def _acceptors(self, novelties: list[float], best: int, level: float) -> list[int]:
        """The gestures of a class model that accept the window."""
        if novelties[best] > 1 or (self._lingers and best != self._rest and level < self._quiet):
            return []
        return [k for k, n in enumerate(novelties) if k == best or n <= self._rival_novelty]

    def _intensity(self, effort: float) -> float:
        """Effort within the best guess's own range, steadied while that guess is accepted."""
        self._effort += (effort - self._effort) / max(
            1.0, min(self._accepted, self._intensity_windows)
        )
        low, high = self._efforts[self._best]
        return min(1.0, max(0.0, (self._effort - low) / (high - low)))

    def _wait(self, vector: FeatureVector, level: float) -> Decision:
        """Nothing to classify, as between the bursts of a recipe that decides once a burst."""
        self._accumulator.reset()
        self._accepted = 0
        time = vector.sample / self.decoder.signal.rate
        resting = level < self._quiet
        return Decision(
            vector.sample, time, Status.UNRELATED, resting=resting, drift=self._drift.value
        )

    def _refuse(self, vector: FeatureVector, reason: str) -> Decision:
        self._accumulator.reset()
        self._accepted = 0
        time = vector.sample / self.decoder.signal.rate
        return Decision(
            vector.sample, time, Status.BAD_SIGNAL, drift=self._drift.value, reason=reason
        )
