"""Writing an OpenSim motion (`.mot`) row by row."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from emg_ros.hand.skeleton import COORDINATES
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError


class MotionWriter:
    """The file is whole after every row, so a killed recorder loses nothing."""

    def __init__(self, path: Path, overwrite: bool = False) -> None:
        try:
            self._file = path.open("wb" if overwrite else "xb")
        except FileExistsError:
            raise EmgError(f"{path} exists already; choose another name") from None
        self._rows = 0
        self._time = -math.inf
        self._write_header()

    def write(self, time: float, angles: Array) -> None:
        """Add (coordinates,) radians. OpenSim needs rising times, so any other is left out."""
        if round(time, 6) <= self._time:
            return
        self._time = round(time, 6)
        self._rows += 1
        # OpenSim silently drops the rows beyond nRows, but does not mind one too few.
        self._write_header()
        cells = [f"{self._time:.6f}", *(f"{angle:.4f}" for angle in np.degrees(angles))]
        self._file.seek(0, 2)
        self._file.write("\t".join(cells).encode() + b"\n")
        self._file.flush()

    def close(self) -> None:
        self._file.close()

    def _write_header(self) -> None:
        # The title's padding keeps the header the same length as the count grows.
        title = "emg_ros hand".ljust(24 - len(str(self._rows)))
        lines = (
            title,
            "version=1",
            f"nRows={self._rows}",
            f"nColumns={len(COORDINATES) + 1}",
            "inDegrees=yes",
            "endheader",
            "\t".join(("time", *COORDINATES)),
        )
        self._file.seek(0)
        self._file.write("\n".join(lines).encode() + b"\n")
