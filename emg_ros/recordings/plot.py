"""A picture of a whole recording, however long it is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from emg_ros.recordings.recording import Recording
from emg_ros.support.arrays import Array
from emg_ros.support.atomic import replacing
from emg_ros.support.errors import EmgError

_BINS = 2000
_MAX_CHANNELS, _MAX_LABELS = 64, 20
_SUFFIXES = (".png", ".svg", ".pdf")


class Overview:
    """Keeps each channel's range in a bounded number of time bins."""

    def __init__(self, path: Path) -> None:
        if path.suffix.lower() not in _SUFFIXES:
            raise EmgError(f"the plot's name must end in {', '.join(_SUFFIXES)}: {path}")
        self._path = path
        self._width, self._samples = 1, 0
        self._parts: list[tuple[Array, Array, Array, Array]] = []

    def watching(self, blocks: Iterable[Recording]) -> Iterator[Recording]:
        """Pass the blocks through."""
        for block in blocks:
            if block.channels > _MAX_CHANNELS:
                raise EmgError(f"a plot holds {_MAX_CHANNELS} channels; choose with --channels")
            self._like, count = block, len(block.samples)
            labels = np.full(count, "") if block.labels is None else block.labels
            positions = self._samples + np.arange(count)
            self._samples += count
            while self._samples > 2 * _BINS * self._width:
                self._width *= 2
            self._parts.append((positions, block.samples, block.samples, labels))
            starts, lows, highs, names = map(np.concatenate, zip(*self._parts, strict=True))
            first = np.flatnonzero(np.diff(starts // self._width, prepend=-1))
            lows, highs = np.fmin.reduceat(lows, first), np.fmax.reduceat(highs, first)
            self._parts = [(starts[first], lows, highs, names[first])]
            yield block

    def save(self) -> None:
        from matplotlib import colormaps, rc_context
        from matplotlib.figure import Figure
        from matplotlib.patches import Patch

        (starts, lows, highs, labels), like = self._parts[0], self._like
        times = starts / like.rate
        names = [name for name in dict.fromkeys(labels.tolist()) if name][:_MAX_LABELS]
        colours = dict(zip(names, colormaps["tab20"](np.r_[0:20:2, 1:20:2]), strict=False))
        with rc_context({"text.parse_math": False, "font.size": 8}):
            figure = Figure(figsize=(12, 1 + 0.7 * like.channels), layout="constrained")
            rows = figure.subplots(like.channels, sharex=True, squeeze=False)[:, 0]
            for axes, name, low, high in zip(
                rows, like.channel_names, lows.T, highs.T, strict=True
            ):
                axes.plot(np.repeat(times, 2), np.c_[low, high].ravel(), color="0.15", lw=0.4)
                axes.set_ylabel(name, rotation=0, ha="right", va="center")
                axes.margins(x=0)
                tall = axes.get_xaxis_transform()
                for label, colour in colours.items():
                    axes.fill_between(
                        times, 0, 1, labels == label, transform=tall, color=colour, alpha=0.3, lw=0
                    )
            rows[0].set_title(f"{Path(like.name).name} (unit: {like.unit})")
            rows[-1].set_xlabel("seconds")
            if colours:
                patches = [Patch(color=colour, alpha=0.3) for colour in colours.values()]
                rows[0].legend(patches, names, loc="lower left", bbox_to_anchor=(0, 1.3), ncols=10)
            with replacing(self._path) as scratch:
                figure.savefig(scratch, format=self._path.suffix[1:].lower(), dpi=110)
