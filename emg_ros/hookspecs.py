"""The hooks of a plugin. Built-in parts use the same ones.

A plugin is a module in the `emg_ros` entry-point group. Each hook returns its parts by name.
A part is the object itself or a `"module:attribute"` string, which is imported on first use.
"""

from __future__ import annotations

from collections.abc import Mapping

import pluggy

PROJECT = "emg_ros"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)

Parts = Mapping[str, object]


@hookspec
def emg_ros_devices() -> Parts | None:
    """Offer sources of samples: subclasses of `emg_ros.contracts.Device`."""


@hookspec
def emg_ros_emulators() -> Parts | None:
    """Offer stand-ins that speak a device's wire protocol, for `emg-ros emulate`."""


@hookspec
def emg_ros_filters() -> Parts | None:
    """Offer causal filters: see `emg_ros.contracts.Filter`."""


@hookspec
def emg_ros_features() -> Parts | None:
    """Offer features: functions of an `emg_ros.contracts.Windows`."""


@hookspec
def emg_ros_reducers() -> Parts | None:
    """Offer scalers, selectors and projections: subclasses of `emg_ros.contracts.Reducer`."""


@hookspec
def emg_ros_models() -> Parts | None:
    """Offer classifiers: subclasses of `emg_ros.contracts.Model`."""


@hookspec
def emg_ros_rejections() -> Parts | None:
    """Offer rules that refuse a guess: subclasses of `emg_ros.contracts.RejectionRule`."""


@hookspec
def emg_ros_formats() -> Parts | None:
    """Offer readers of recordings: subclasses of `emg_ros.recordings.Format`."""
