"""A threshold on each gesture's distance. Recipes that name no rule use it."""

from __future__ import annotations

import math

from emg_ros.plugin import (
    HELD_AFTER_SECONDS,
    LINGERING_MS,
    MOST_EFFORT_GAIN,
    Accumulator,
    Array,
    ClassModel,
    Evidence,
    Observation,
    RejectionRule,
    Smoothing,
    Status,
    ThresholdSettings,
    Trained,
    TrainingSet,
    Verdict,
    find_thresholds,
)


class Threshold(RejectionRule):
    """Accepts a confident best guess that lies within its gesture's threshold.

    The limit is threshold · caution · effort factor · allowance^(1/windows) · hysteresis if held.
    The newest window must also pass on its own, so that no average outlasts the gesture.

    With a `ClassModel`, no other gesture may accept it. Caution widens the others' thresholds as
    it narrows the best guess's, so that more caution never turns ambiguous into accepted.
    """

    def __init__(
        self,
        recall: float = 0.97,
        held_out_weight: float = 1.0,
        shared: bool = False,
        effort_exponent: float = 0.0,
        confidence: float = 0.9,
        memory_ms: float = 0.0,
        allowance: float = 1.0,
        hysteresis: float = 1.0,
    ) -> None:
        self._settings = ThresholdSettings(
            recall, held_out_weight, shared, effort_exponent=effort_exponent, confidence=confidence
        )
        self._smoothing = Smoothing(memory_ms, allowance, hysteresis)

    def thresholds(self, data: TrainingSet, held_out: Array, fitted: Array) -> Array:
        return find_thresholds(data, held_out, fitted, self._settings)

    def start(self, trained: Trained) -> None:
        super().start(trained)
        memory = self._smoothing.memory_ms / 1000 / trained.step_seconds
        self._accumulator = Accumulator(trained.model, memory)
        self._held_after = round(HELD_AFTER_SECONDS / trained.step_seconds) + 1
        self._best, self._accepted = -1, 0

    def interrupt(self) -> None:
        self._accumulator.reset()
        self._accepted = 0

    def judge(self, window: Observation) -> Verdict:
        evidence = self._accumulator.add(window.features)
        best = evidence.best
        if best != self._best:
            self._best, self._accepted = best, 0
        novelties = self._novelties(evidence, window)
        exclusive = isinstance(self.trained.model, ClassModel)
        candidates = [k for k, novelty in enumerate(novelties) if novelty <= 1]
        if exclusive:
            candidates = self._acceptors(novelties, best, window)

        confidence = evidence.probability[best]
        if novelties[best] > 1 or not candidates:
            status = Status.UNRELATED
        elif exclusive and len(candidates) > 1:
            status = Status.AMBIGUOUS
        elif confidence < self._settings.confidence:
            status = Status.AMBIGUOUS
            ranked = sorted(range(len(novelties)), key=evidence.probability.__getitem__)
            candidates = sorted({*candidates, *ranked[-2:]})
        else:
            status = Status.ACCEPTED
        self._accepted = self._accepted + 1 if status is Status.ACCEPTED else 0
        return Verdict(status, best, novelties, confidence, candidates)

    def _novelties(self, evidence: Evidence, window: Observation) -> list[float]:
        """Each gesture's distance, in units of what it may be at this moment."""
        trained, smoothing, best = self.trained, self._smoothing, evidence.best
        limits = [threshold * window.leniency for threshold in trained.thresholds]
        for k, usual in enumerate(trained.levels):
            if k != trained.rest:
                gain = math.exp(self._settings.effort_exponent * (window.level - usual))
                limits[k] *= min(MOST_EFFORT_GAIN, gain)
        widening = smoothing.allowance ** (1 / evidence.windows)
        novelties = [d / (widening * t) for d, t in zip(evidence.distance, limits, strict=True)]
        if self._accepted >= self._held_after:
            novelties[best] /= smoothing.hysteresis
        widest = max(smoothing.allowance, smoothing.hysteresis) * limits[best]
        novelties[best] = max(novelties[best], evidence.latest[best] / widest)
        return novelties

    def _acceptors(self, novelties: list[float], best: int, window: Observation) -> list[int]:
        """The gestures of a class model that accept the window."""
        trained = self.trained
        lingers = 1000 * trained.window_seconds > LINGERING_MS and best != trained.rest
        if novelties[best] > 1 or (lingers and window.level < trained.quiet):
            return []
        return [k for k, n in enumerate(novelties) if k == best or n <= window.leniency**-2]
