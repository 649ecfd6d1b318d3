"""The contract of a format."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pytest

from emg_ros.recordings import UNKNOWN_UNIT, Format, ReadOptions, read_recording
from emg_ros.registry import registry
from emg_ros.support.errors import EmgError


class FormatContract:
    """Reads `file` with the reading `options`. Override the fixture `path` to make the file."""

    format: ClassVar[str]
    file: ClassVar[str | Path]
    options: ClassVar[Mapping[str, Any]] = {}

    @pytest.fixture
    def path(self) -> Path:
        return Path(self.file)

    @pytest.fixture
    def reader(self) -> Format:
        return registry().get("format", self.format)()

    def test_its_file_is_read_without_naming_the_format(self, reader: Format, path: Path) -> None:
        assert reader.recognises(path)
        named = read_recording(path, ReadOptions(**self.options, format=self.format))
        found = read_recording(path, ReadOptions(**self.options))
        np.testing.assert_array_equal(found.samples, named.samples)

    def test_it_leaves_other_files_alone(self, reader: Format, tmp_path: Path) -> None:
        (tmp_path / "other.unheard-of").write_bytes(np.random.default_rng(0).bytes(4096))
        assert reader.fallback or not reader.recognises(tmp_path / "other.unheard-of")
        assert not reader.recognises(tmp_path)

    def test_its_blocks_agree(self, reader: Format, path: Path) -> None:
        blocks = list(reader.read(path, ReadOptions(**self.options)))
        assert len({(b.rate, b.unit, b.samples.shape[1:], b.labels is None) for b in blocks}) == 1
        for block in blocks:
            assert block.samples.ndim == 2 and block.rate > 0
            assert block.unit in ("V", "counts", UNKNOWN_UNIT), "voltages must be in volts"
            assert len(block.channel_names) in (0, block.channels)
            for column, kinds in ((block.labels, "U"), (block.repetitions, "iu")):
                if column is not None:
                    assert column.shape == (len(block.samples),) and column.dtype.kind in kinds

    @pytest.mark.filterwarnings("ignore::emg_ros.EmgWarning")
    @pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
    def test_a_cut_file_is_refused_or_gives_its_start(
        self, path: Path, tmp_path: Path, share: float
    ) -> None:
        if path.is_dir():
            pytest.skip("the recording is a folder")
        options, content = ReadOptions(**self.options, format=self.format), path.read_bytes()
        whole, cut = read_recording(path, options).samples, tmp_path / f"cut{path.suffix}"
        cut.write_bytes(content[: int(share * len(content))])
        with contextlib.suppress(EmgError):
            start = read_recording(cut, options).samples[:-1]  # The last may be half a sample.
            np.testing.assert_array_equal(start, whole[: len(start)])
