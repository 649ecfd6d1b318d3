"""What a user can tell a reader."""

from __future__ import annotations

from dataclasses import dataclass

from emg_ros.recordings.limits import MAX_RATE
from emg_ros.recordings.units import parse_unit
from emg_ros.support.errors import EmgError


@dataclass(frozen=True)
class ReadOptions:
    """What a file does not say about itself. A column is a name, or a number from 1."""

    rate: float | None = None
    """Samples a second."""
    unit: str | None = None
    """The unit of the stored values: `V`, `mV`, `uV` or `counts`."""
    channels: str | None = None
    """The EMG columns, such as `1-8`, `biceps,triceps`, `EMG*` or `all`."""
    label_column: str | None = None
    repetition_column: str | None = None
    time_column: str | None = None
    """Each of these three may be `none`, to ignore a column that would be found by its name."""
    label_names: str | None = None
    """New names for labels: `rest,fist` for 0 and 1, or `1=rest,2=fist,0=` (0 has no label)."""
    topic: str | None = None
    """The EMG topic of a bag."""
    variable: str | None = None
    """The array in a MATLAB, HDF5 or NumPy file, the sheet of a workbook, or an XDF stream."""
    pattern: str | None = None
    """The files of a folder, such as `R_{repetition}_C_{label}.csv`."""
    dtype: str | None = None
    """The type of raw binary values, such as `int16` or `>f4`."""
    columns: int | None = None
    """How many values make one sample of a raw binary file, or in the messages of a bag."""
    format: str | None = None
    """The name of the format plugin, where the file does not show it."""

    def __post_init__(self) -> None:
        if self.rate is not None and not 0 < self.rate <= MAX_RATE:
            raise EmgError(f"the rate must be above 0 and at most {MAX_RATE:,.0f} Hz: {self.rate}")
        if self.unit is not None and parse_unit(self.unit) is None:
            raise EmgError(f"the unit must be V, mV, uV or counts, not '{self.unit}'")
        if self.columns is not None and self.columns < 1:
            raise EmgError(f"the number of columns must be at least 1, not {self.columns}")
