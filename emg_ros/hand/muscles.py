"""Muscle lengths over a motion, computed by OpenSim on a model that has muscles."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np

from emg_ros.hand.export import Motion
from emg_ros.hand.skeleton import COORDINATES
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError, one_line

MOST_MOMENTS = 600


def import_opensim() -> Any:
    environment = dict(os.environ)
    try:
        import opensim
    except ImportError as error:
        raise EmgError(
            "this needs OpenSim: pip install opensim (Python 3.11 to 3.13, with NumPy 2)"
        ) from error
    # Its import replaces the library path, and ROS would not start in any later child process.
    os.environ.update(environment)
    opensim.Logger.removeFileSink()  # It would leave an opensim.log in the working folder.
    opensim.Logger.setLevelString("error")
    return opensim


def muscle_lengths(path: Path, motion: Motion) -> tuple[Array, dict[str, Array]]:
    """Times, and each muscle's length with its tendon in metres.

    The motion drives the model's coordinates that have the same names as ours.
    """
    opensim = import_opensim()
    try:
        model = opensim.Model(str(path))
        state = model.initSystem()
    except RuntimeError as error:
        raise EmgError(f"OpenSim cannot load {path}: {one_line(error)[:200]}") from error
    muscles, known = model.getMuscles(), model.getCoordinateSet()
    shared = {i: known.get(name) for i, name in enumerate(COORDINATES) if known.contains(name)}
    if not muscles.getSize() or not shared:
        raise EmgError(f"{path} needs muscles, and coordinates such as flexion or MCP2_flex")
    stride = len(motion.times) // MOST_MOMENTS + 1
    lengths = []
    for angles in motion.angles[::stride]:
        for i, coordinate in shared.items():
            # OpenSim accepts any angle, so the model's own ranges are kept here.
            angle = np.clip(angles[i], coordinate.getRangeMin(), coordinate.getRangeMax())
            coordinate.setValue(state, float(angle), False)
        model.assemble(state)
        model.realizePosition(state)
        lengths.append([muscles.get(m).getLength(state) for m in range(muscles.getSize())])
    names = [muscles.get(m).getName() for m in range(muscles.getSize())]
    return motion.times[::stride], dict(zip(names, np.transpose(lengths), strict=True))
