"""The one definition of the graph, for `emg-ros run`, the demo and the launch files."""

from __future__ import annotations

import dataclasses
import secrets
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from emg_ros.acquisition import make_device
from emg_ros.decoding.model_file import load_decoder
from emg_ros.nodes.settings import SETTINGS
from emg_ros.safety.robot import Robot, load_robot
from emg_ros.safety.settings import GateSettings
from emg_ros.support.errors import EmgError, EmgWarning
from emg_ros.support.options import build, parse_options, unknown_name
from emg_ros.support.yaml_file import read_yaml

EXTERNAL = "external"
"""The device name for a graph without a driver, when something else publishes `emg/raw`."""
# A source that can wait does so, and then no sample is missed.
_PATIENT_DEVICES = ("replay", "simulator")


class NodeSpec(NamedTuple):
    name: str
    parameters: dict[str, Any]


@dataclass(frozen=True)
class Graph:
    """What the user asks for. What is left empty comes from `params_file`, or the defaults."""

    device: str
    model: str = ""
    source: str = ""
    rate: float | None = None
    options: tuple[str, ...] = ()
    robot: str = ""
    caution: float | None = None
    wake_gesture: str = ""
    enable: bool = False
    namespace: str = ""
    params_file: str = ""
    use_sim_time: bool = False
    monitor: bool = False
    console: bool = False
    open_browser: bool = False

    def nodes(self) -> list[NodeSpec]:
        """The nodes to start. Whatever can be checked without starting them is checked here."""
        asked: dict[str, dict[str, Any]] = {
            "gate": {"robot": self.robot, "wake_gesture": self.wake_gesture},
            "features": {"model": self.model},
            "classifier": {"model": self.model, "caution": self.caution},
            "hand": {},
        }
        if self.device != EXTERNAL:
            asked["driver"] = {
                "device": self.device,
                "source": self.source,
                "rate": self.rate,
                "options": list(self.options),
                "wait_for_graph": self.device in _PATIENT_DEVICES or None,
            }
        if self.console:
            asked["console"] = {"open_browser": self.open_browser or None}
        if self.monitor:
            asked["monitor"] = {}
        if self.enable:
            # Another gate in this namespace may have a robot, and is not ours to enable.
            service = asked["gate"]["own_service"] = f"emg/_enable_{secrets.token_hex(4)}"
            asked["enabler"] = {"service": service}
        stored = read_parameters(Path(self.params_file), self.namespace) if self.params_file else {}
        given = {
            name: _without_blanks(stored.get(name, {})) | _without_blanks(asked[name])
            for name in asked
        }
        _check({name: build(SETTINGS[name], values, name) for name, values in given.items()})
        common = {"use_sim_time": True} if self.use_sim_time else {}
        return [NodeSpec(name, values | common) for name, values in given.items()]


def read_parameters(path: Path, namespace: str) -> dict[str, dict[str, Any]]:
    """Read a ROS parameter file. Unlike ROS, refuse a misspelt name: it may be a safety setting."""
    parameters: dict[str, dict[str, Any]] = {}
    sections = read_yaml(path)
    here = namespace.strip("/")
    applying = [key for key in sections if key.rpartition("/")[0].strip("/") in ("", "**", here)]
    if not applying:
        raise EmgError(f"{path} has no section for the namespace /{here}")
    for pattern in applying:
        name, section = pattern.rpartition("/")[2], sections[pattern]
        if name not in SETTINGS:
            raise EmgError(f"{path}: {unknown_name('node', pattern, SETTINGS)}")
        if not isinstance(section, dict) or list(section) != ["ros__parameters"]:
            raise EmgError(f"{path}: {pattern} must hold the one key ros__parameters")
        values = section["ros__parameters"] or {}
        checked = dataclasses.asdict(build(SETTINGS[name], values, f"{path}: {name}"))
        for key in (str(key).strip().lower() for key in values):
            value = checked[key]
            parameters.setdefault(name, {})[key] = (
                list(value) if isinstance(value, tuple) else value
            )
    return parameters


def _without_blanks(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value not in (None, "", [])}


def _check(settings: dict[str, Any]) -> None:
    gate, model = settings["gate"], settings["classifier"].model
    robot = load_robot(gate.robot) if gate.robot else None
    if model:
        decoder = load_decoder(model)
        decoder.stream(gate=GateSettings(wake_gesture=gate.wake_gesture))
        if (step := decoder.recipe.window.step_ms / 1000) >= gate.decision_timeout:
            raise EmgError(
                f"the model decides every {step:g} s, so the gate would never open with its "
                f"decision_timeout of {gate.decision_timeout:g} s; train with a shorter step_ms"
            )
        if robot:
            _warn_of_unmapped(set(decoder.gestures) - {decoder.rest, gate.wake_gesture}, robot)
    if driver := settings.get("driver"):
        make_device(
            driver.device, driver.source, driver.rate or None, parse_options(driver.options)
        )


def _warn_of_unmapped(movements: set[str], robot: Robot) -> None:
    if unmapped := ", ".join(sorted(movements - set(robot.gestures))):
        warnings.warn(
            f"the robot file lacks the model's {unmapped}, on which the gate holds as on a fault",
            EmgWarning,
            stacklevel=1,
        )
