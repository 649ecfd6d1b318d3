"""What the console shows, kept up to date by the graph and read by the web server."""

from __future__ import annotations

import base64
import math
import threading
import time
from collections import deque
from typing import Any

import numpy as np

from emg_ros.calibration.electrodes import check_electrodes
from emg_ros.contracts import Decision, Frame, Status
from emg_ros.hand.kinematics import place_segments
from emg_ros.hand.skeleton import SEGMENTS
from emg_ros.signal.quality import Quality
from emg_ros.support.arrays import Array

TRACE_SECONDS, TRACE_POINTS = 4.0, 800
NOVELTY_SECONDS = 8.0
FRESH_SECONDS = 0.5


class View:
    """Taking news costs next to nothing; the work is done when a page asks for a snapshot."""

    def __init__(self) -> None:
        self.angles = np.zeros(len(SEGMENTS))
        self._lock = threading.Lock()
        self._frames: deque[Frame] = deque()
        self._held = 0
        self._decisions: deque[tuple[float, float, Decision]] = deque(maxlen=1000)
        self._quality = b""
        self._frame_at = self._quality_at = -math.inf
        self._scale = 0.0

    def take_frame(self, frame: Frame) -> None:
        with self._lock:
            if self._frames and self._frames[-1].info != frame.info:
                self._frames.clear()
                self._held, self._scale = 0, 0.0
            self._frames.append(frame)
            self._held += len(frame.samples)
            while self._held - len(self._frames[0].samples) >= TRACE_SECONDS * frame.info.rate:
                self._held -= len(self._frames.popleft().samples)
            self._frame_at = time.monotonic()

    def take_quality(self, quality: bytes) -> None:
        self._quality, self._quality_at = quality, time.monotonic()

    def take_decision(self, decision: Decision, latency: float) -> None:
        with self._lock:
            self._decisions.append((time.monotonic(), latency, decision))

    def snapshot(self) -> dict[str, Any]:
        now = time.monotonic()
        with self._lock:
            frames = list(self._frames)
            decisions = [entry for entry in self._decisions if now - entry[0] < NOVELTY_SECONDS]
        fresh = [entry for entry in decisions if now - entry[0] < FRESH_SECONDS]
        return {
            "hand": _capsules(self.angles),
            "signal": self._signal(frames, now) if now - self._frame_at < FRESH_SECONDS else None,
            "decision": _decision(fresh) if fresh else None,
            "novelty": [
                (round(1 - (now - at) / NOVELTY_SECONDS, 4), _novelty(d), str(d.status))
                for at, _, d in decisions
            ],
        }

    def _signal(self, frames: list[Frame], now: float) -> dict[str, Any]:
        info = frames[-1].info
        length = round(TRACE_SECONDS * info.rate)
        samples = np.vstack([frame.samples for frame in frames])[-length:]
        if len(self._quality) == info.channels and now - self._quality_at < FRESH_SECONDS:
            health = [Quality(code).words if code else "" for code in self._quality]
        else:
            health = check_electrodes(samples[-round(info.rate / 2) :], info.rate, at_rest=False)
        samples = np.nan_to_num(samples, nan=0, posinf=0, neginf=0)
        samples = np.pad(
            samples - np.median(samples[::7], axis=0), ((length - len(samples), 0), (0, 0))
        )
        # The scale rises at once and sinks slowly, so that rest stays small beside a gesture.
        self._scale = max(0.999 * self._scale, float(np.percentile(np.abs(samples[::3]), 99.8)))
        traces = np.clip(127 * _thin(samples) / (self._scale or 1.0), -127, 127).astype(np.int8)
        scale = f"±{self._scale:.3g} {info.unit}"
        return {
            "about": f"{info.channels} channels · {info.rate:.5g} Hz · {scale}",
            "health": health,
            "traces": base64.b64encode(traces.T.tobytes()).decode(),
        }


def _thin(samples: Array) -> Array:
    """At most about TRACE_POINTS rows, which keep the extremes."""
    size = 2 * len(samples) // TRACE_POINTS
    if size <= 2:
        return samples
    groups = samples[len(samples) % size :].reshape(-1, size, samples.shape[1])
    return np.stack((groups.min(axis=1), groups.max(axis=1)), axis=1).reshape(-1, samples.shape[1])


def _novelty(decision: Decision) -> float | None:
    known = decision.status is not Status.BAD_SIGNAL and math.isfinite(decision.novelty)
    return round(decision.novelty, 3) if known else None


def _decision(fresh: list[tuple[float, float, Decision]]) -> dict[str, Any]:
    latest = fresh[-1][2]
    return {
        "gesture": latest.gesture,
        "status": str(latest.status).replace("_", " "),
        "novelty": _novelty(latest),
        "intensity": float(np.nan_to_num(latest.intensity)),
        "drifted": latest.drift > 1,
        "latency_ms": round(1000 * float(np.median([latency for _, latency, _ in fresh])), 1),
    }


def _capsules(angles: Array) -> list[list[float]]:
    """Each bone as its two ends and its radius, in millimetres."""
    placed = place_segments(angles)
    bones = [
        np.r_[position + rotation @ shape.start, position + rotation @ shape.end, shape.radius]
        for segment in SEGMENTS
        for position, rotation in [placed[segment.name]]
        for shape in segment.shapes
        if shape.length
    ]
    return np.round(1000 * np.array(bones), 1).tolist()
