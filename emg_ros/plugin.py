"""All that a plugin needs from the core. docs/plugins.md says what each name is for.

A name is imported when it is first used, so a device does not wait for the readers of files.
"""

# ruff: noqa: F401 - the imports are for type checkers and editors
from __future__ import annotations

from typing import TYPE_CHECKING

from emg_ros.support.lazy import on_first_use

_HOMES = {
    "emg_ros.acquisition": "Acquisition make_device",
    "emg_ros.contracts": "Assessment CalibratedModel Chunk ClassModel Column "
    "Device DeviceError Filter Frame HeldOut Model Motion "
    "MovableModel Observation PretrainedModel Reducer "
    "RejectionRule Status StreamInfo Trained TrainingSet "
    "Verdict Windows",
    "emg_ros.contracts.actor": "Actor",
    "emg_ros.contracts.emulator": "Emulator Endpoint",
    "emg_ros.contracts.selection": "Screen Selector",
    "emg_ros.contracts.signal": "with_next",
    "emg_ros.decoding.evidence": "Accumulator Evidence",
    "emg_ros.decoding.recipe": "Step",
    "emg_ros.decoding.thresholds": "HELD_AFTER_SECONDS LINGERING_MS MOST_EFFORT_GAIN "
    "Smoothing ThresholdSettings find_thresholds",
    "emg_ros.hookspecs": "Parts hookimpl",
    "emg_ros.recordings": "BagReader Format ReadOptions Recording UNKNOWN_UNIT is_bag read_blocks",
    "emg_ros.recordings.array_messages": "FIELDS MYO_RATE MYO_TYPE holds_samples is_by_channel "
    "is_myo_envelope message_samples myo_columns",
    "emg_ros.recordings.bags.definitions": "FRAME_TYPE LABEL_TYPE NAMES_TYPE",
    "emg_ros.recordings.choices": "RATE_TOLERANCE as_ranges listing one_rate select "
    "select_one settle_rate warn",
    "emg_ros.recordings.folders": "separator",
    "emg_ros.recordings.labels": "label_text labels_at map_labels stretch_starts",
    "emg_ros.recordings.limits": "BLOCK_VALUES MAX_COLUMNS MAX_LINE_CHARACTERS block_rows"
    " check_channels check_loadable check_unpacked",
    "emg_ros.recordings.recording": "SEAM",
    "emg_ros.recordings.timeline": "Timeline spread with_gaps",
    "emg_ros.recordings.units": "is_other_unit parse_unit settle_unit split_unit",
    "emg_ros.registry": "registry",
    "emg_ros.signal.faults": "FAULTS Fault",
    "emg_ros.signal.filters": "LinearFilter",
    "emg_ros.signal.gaps": "LONGEST_GAP_MS",
    "emg_ros.signal.synthetic": "FULL_SCALE MOVEMENTS SyntheticWearer UNIT",
    "emg_ros.support.arrays": "Array row_energies row_products",
    "emg_ros.support.cells": "from_text",
    "emg_ros.support.errors": "EmgError EmgWarning one_line",
    "emg_ros.support.options": "convert unknown_name within",
    "emg_ros.support.progress": "progress",
    "emg_ros.support.text": "is_binary open_text unpacked_size",
}

if TYPE_CHECKING:
    from emg_ros.acquisition import Acquisition, make_device
    from emg_ros.contracts import (
        Assessment,
        CalibratedModel,
        Chunk,
        ClassModel,
        Column,
        Device,
        DeviceError,
        Filter,
        Frame,
        HeldOut,
        Model,
        Motion,
        MovableModel,
        Observation,
        PretrainedModel,
        Reducer,
        RejectionRule,
        Status,
        StreamInfo,
        Trained,
        TrainingSet,
        Verdict,
        Windows,
    )
    from emg_ros.contracts.actor import Actor
    from emg_ros.contracts.emulator import Emulator, Endpoint
    from emg_ros.contracts.selection import Screen, Selector
    from emg_ros.contracts.signal import with_next
    from emg_ros.decoding.evidence import Accumulator, Evidence
    from emg_ros.decoding.recipe import Step
    from emg_ros.decoding.thresholds import (
        HELD_AFTER_SECONDS,
        LINGERING_MS,
        MOST_EFFORT_GAIN,
        Smoothing,
        ThresholdSettings,
        find_thresholds,
    )
    from emg_ros.hookspecs import Parts, hookimpl
    from emg_ros.recordings import (
        UNKNOWN_UNIT,
        BagReader,
        Format,
        ReadOptions,
        Recording,
        is_bag,
        read_blocks,
    )
    from emg_ros.recordings.array_messages import (
        FIELDS,
        MYO_RATE,
        MYO_TYPE,
        holds_samples,
        is_by_channel,
        is_myo_envelope,
        message_samples,
        myo_columns,
    )
    from emg_ros.recordings.bags.definitions import FRAME_TYPE, LABEL_TYPE, NAMES_TYPE
    from emg_ros.recordings.choices import (
        RATE_TOLERANCE,
        as_ranges,
        listing,
        one_rate,
        select,
        select_one,
        settle_rate,
        warn,
    )
    from emg_ros.recordings.folders import separator
    from emg_ros.recordings.labels import label_text, labels_at, map_labels, stretch_starts
    from emg_ros.recordings.limits import (
        BLOCK_VALUES,
        MAX_COLUMNS,
        MAX_LINE_CHARACTERS,
        block_rows,
        check_channels,
        check_loadable,
        check_unpacked,
    )
    from emg_ros.recordings.recording import SEAM
    from emg_ros.recordings.timeline import Timeline, spread, with_gaps
    from emg_ros.recordings.units import is_other_unit, parse_unit, settle_unit, split_unit
    from emg_ros.registry import registry
    from emg_ros.signal.faults import FAULTS, Fault
    from emg_ros.signal.filters import LinearFilter
    from emg_ros.signal.gaps import LONGEST_GAP_MS
    from emg_ros.signal.synthetic import FULL_SCALE, MOVEMENTS, UNIT, SyntheticWearer
    from emg_ros.support.arrays import Array, row_energies, row_products
    from emg_ros.support.cells import from_text
    from emg_ros.support.errors import EmgError, EmgWarning, one_line
    from emg_ros.support.options import convert, unknown_name, within
    from emg_ros.support.progress import progress
    from emg_ros.support.text import is_binary, open_text, unpacked_size
else:
    __all__ = sorted(name for names in _HOMES.values() for name in names.split())
    __getattr__ = on_first_use(__name__, _HOMES)

    def __dir__() -> list[str]:
        return __all__
