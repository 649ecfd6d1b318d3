"""A recipe: the parts of a decoder and their options, as data."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from emg_ros.contracts.selection import Screen
from emg_ros.registry import registry
from emg_ros.signal.bursts import BurstSettings
from emg_ros.signal.gaps import GapSettings
from emg_ros.support.errors import EmgError
from emg_ros.support.options import build, check_options, within
from emg_ros.support.resources import find_config
from emg_ros.support.yaml_file import read_yaml

LONGEST_WINDOW_MS = 20_000
# Filters and features take the rate or the windows before their options.
_LEADING_ARGUMENTS = {"filter": 1, "feature": 1, "reducer": 0, "model": 0}


@dataclass(frozen=True)
class Step:
    """A plugin's part, written `name` or `name: {option: value}`."""

    name: str
    options: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, value: object, where: str) -> Step:
        if isinstance(value, str):
            return cls(value.lower())
        if isinstance(value, Mapping) and len(value) == 1:
            [(name, options)] = value.items()
            if options is None or isinstance(options, Mapping):
                return cls(str(name).lower(), dict(options or {}))
        raise EmgError(f"{where}: write `name` or `name: {{option: value}}`, not {value!r}")

    def resolve(self, kind: str) -> tuple[Any, dict[str, Any]]:
        """The part itself, and the options checked against it."""
        part = registry().get(kind, self.name)
        where = f"{kind} {self.name}"
        return part, check_options(part, self.options, where, _LEADING_ARGUMENTS[kind])

    def make(self, kind: str, *leading: object) -> Any:
        """Construct a filter, a reducer or a model."""
        part, options = self.resolve(kind)
        try:
            return part(*leading, **options)
        except EmgError as error:
            raise EmgError(f"{kind} {self.name}: {error}") from error


@dataclass(frozen=True)
class WindowSettings:
    length_ms: float = 200.0
    step_ms: float = 50.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 < value <= LONGEST_WINDOW_MS:
                raise EmgError(
                    f"{name} must be above 0 and up to {LONGEST_WINDOW_MS}, not {value:g}"
                )

    def in_samples(self, rate: float) -> tuple[int, int]:
        """The length and the step."""
        length = round(self.length_ms * rate / 1000)
        if length < 4:
            raise EmgError(f"a window of {self.length_ms:g} ms has under 4 samples at {rate:g} Hz")
        return length, max(1, round(self.step_ms * rate / 1000))


@dataclass(frozen=True)
class Rejection:
    """How training sets each gesture's threshold, and how a window is held against it."""

    recall: float = 0.97
    """The quantile of a gesture's own distances that its threshold starts from."""
    held_out_weight: float = 1.0
    """The threshold is held_out^w · fitted^(1 − w), of the quantiles on held-out and on fitted
    repetitions. With few repetitions, the first is too wide and the second too narrow."""
    shared: bool = False
    """One threshold for all movements, so that a sloppy one does not get a wide one."""
    margin: float = 1.0
    """A factor on the thresholds."""
    effort_exponent: float = 0.0
    """The threshold goes with (amplitude / the gesture's usual amplitude) to this power."""
    confidence: float = 0.9
    """A best guess that is less probable than this is ambiguous."""

    def __post_init__(self) -> None:
        _check_ranges(
            self,
            recall=(0.01, 1),
            held_out_weight=(0, 1),
            margin=(0.1, 10),
            effort_exponent=(0, 1),
            confidence=(0, 1),
        )


@dataclass(frozen=True)
class Smoothing:
    """How evidence accumulates while the best guess stays the same."""

    memory_ms: float = 0.0
    """Features are averaged over about this long; 0 judges each window alone."""
    allowance: float = 1.0
    """One window is noisier than an average: n windows get allowance^(1/n) times the threshold."""
    hysteresis: float = 1.0
    """A factor on the threshold of a gesture that is being held."""

    def __post_init__(self) -> None:
        _check_ranges(self, memory_ms=(0, 5000), allowance=(1, 10), hysteresis=(1, 10))


def _check_ranges(settings: object, **ranges: tuple[float, float]) -> None:
    for name, (lowest, highest) in ranges.items():
        within(name, getattr(settings, name), lowest, highest)


@dataclass(frozen=True)
class Recipe:
    features: tuple[Step, ...]
    model: Step
    filters: tuple[Step, ...] = ()
    window: WindowSettings = WindowSettings()
    reducers: tuple[Step, ...] = ()
    rejection: Rejection = Rejection()
    smoothing: Smoothing = Smoothing()
    settle_ms: float = 0.0
    """Training skips this much of each repetition, at most a third: labels lead the muscle."""
    training_step_ms: float = 0.0
    """Training takes a window about this often; 0 takes each one."""
    bursts: BurstSettings | None = None
    """Decide once for each burst of activity, and not on every window."""
    gaps: GapSettings | None = None
    """Ride over short losses. Without it, every missing sample is a fault."""

    def __post_init__(self) -> None:
        _check_ranges(
            self, settle_ms=(0, LONGEST_WINDOW_MS), training_step_ms=(0, LONGEST_WINDOW_MS)
        )
        if not self.features:
            raise EmgError("features must name at least one feature")
        for kind, steps in (("filter", self.filters), ("feature", self.features)):
            for step in steps:
                step.resolve(kind)
        for place, step in enumerate(self.reducers):
            if isinstance(step.make("reducer"), Screen) and place:
                raise EmgError(f"{step.name} must be the first of the reducers")
        self.model.make("model")

    def as_data(self) -> dict[str, Any]:
        """The recipe as a file would hold it."""
        data = plain_data(self)
        if self.gaps is None:  # So that a stored study still finds its results.
            del data["gaps"]
        return data


def load_recipe(name_or_path: str | Path) -> Recipe:
    """Read a shipped recipe by name, or a YAML file."""
    return build(Recipe, read_yaml(find_config("recipes", name_or_path)), f"recipe {name_or_path}")


def plain_data(value: Any) -> Any:
    """Turn a recipe, or a piece of one, into what YAML and JSON can write."""
    if isinstance(value, Step):
        return {value.name: value.options} if value.options else value.name
    if dataclasses.is_dataclass(value):
        return {f.name: plain_data(getattr(value, f.name)) for f in dataclasses.fields(value)}
    return [plain_data(item) for item in value] if isinstance(value, tuple) else value
