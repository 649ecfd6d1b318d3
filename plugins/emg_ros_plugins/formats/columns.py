"""Deciding which columns are EMG, time, label and repetition."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_ros.recordings import ReadOptions
from emg_ros.recordings.choices import as_ranges, listing, select, select_one, warn
from emg_ros.recordings.limits import check_channels
from emg_ros.recordings.units import parse_unit, split_unit
from emg_ros.support.arrays import Array
from emg_ros.support.errors import EmgError

# For each role, its names in order of preference.
_ROLES = {
    "time": (r"time", r"(time|time ?stamps?|t|stamp)( ?(s|sec|ms|us|ns))?|seconds|date ?time"),
    "label": (r"label", r"restimulus", r"labels|gesture|class|stimulus|movement"),
    "repetition": (r"repetition", r"rerepetition", r"repetitions|rep|trial"),
}
_EMG = re.compile(r"emg|exg|^(ch|chan|channel|electrode) ?\d+$")
_NOT_EMG = re.compile(
    r"\b(acc(el\w*)?[xyz]?|gyr\w*|mag[xyz]?|[agm][xyz]|imu|quat\w*|orient\w*|roll|pitch|yaw|force|"
    r"moment|torque|angle|battery|temp(erature)?|e[ck]g|trigger|sync|marker|event|annotations?|"
    r"status|index|idx|id|samples?|frame|counter|packet|subject|participant|session|unnamed|date|"
    r"time(stamp)?|label|class|gesture|stimulus|repetition|trial)\d*\b"
)
_ENOUGH_ROWS = 50


@dataclass(frozen=True)
class Roles:
    """Column numbers, from 0."""

    channels: list[int]
    time: int | None
    label: int | None
    repetition: int | None


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]+", " ", split_unit(heading)[0]).strip().lower()


def assign_roles(
    names: Sequence[str], numeric: Sequence[bool], options: ReadOptions, where: object
) -> Roles:
    """Use the options, and then the names. Without a header, all names are empty."""
    time = _find_role("time", names, options.time_column)
    label = _find_role("label", names, options.label_column)
    repetition = _find_role("repetition", names, options.repetition_column)
    free = [i for i in range(len(names)) if i not in (time, label, repetition)]
    if options.channels:
        chosen = select(names, options.channels)
        channels = [index for index in chosen if index in free]
        if channels != chosen and options.channels.lower() != "all":
            taken = listing(names, (index for index in chosen if index not in free))
            raise EmgError(f"--channels includes {taken}: the time, the label or the repetition")
    elif any(names):
        channels = emg_by_name(names, [index for index in free if numeric[index]])
        if channels and channels != free:
            others = listing(names, (index for index in free if index not in channels))
            warn(f"{where}: columns left out as not EMG: {others}; --channels chooses")
    else:
        channels = free
    if not channels:
        raise EmgError(f"no column looks like EMG; choose with --channels among {listing(names)}")
    if texts := [index for index in channels if not numeric[index]]:
        raise EmgError(
            f"column {listing(names, texts)} holds text; choose among the {len(names)} columns "
            f"with --channels, --label-column and --time-column"
        )
    check_channels(len(channels))
    return Roles(channels, time, label, repetition)


def emg_by_name(names: Sequence[str], candidates: Sequence[int]) -> list[int]:
    """Keep the columns that are named as EMG or, if none is, those not named as something else."""
    possible = [
        index
        for index in candidates
        if names[index]
        and not _NOT_EMG.search(_plain(names[index]).rpartition("emg")[2])
        and (parse_unit(unit := split_unit(names[index])[1]) or not _is_other_unit(unit))
    ]
    return [index for index in possible if _EMG.search(_plain(names[index]))] or possible


def _is_other_unit(unit: str) -> bool:
    return bool(re.fullmatch(r"(?i)g|n|n\W?m+|m?s|m+|%|°c?|deg|rad|hz|.*/s.*", unit))


def _find_role(role: str, names: Sequence[str], wanted: str | None) -> int | None:
    flag = f"--{role}-column"
    if wanted:
        return select_one(names, str(wanted), flag)
    for spelling in _ROLES[role]:
        found = [i for i, name in enumerate(names) if re.fullmatch(spelling, _plain(name))]
        if len(found) > 1:
            raise EmgError(f"the {role} could be {listing(names, found)}; choose with {flag}")
        if found:
            return found[0]
    return None


def check_signals(
    samples: Array, names: Sequence[str], roles: Roles, options: ReadOptions, where: object
) -> None:
    """Speak up about columns that nobody chose, and that behave like a clock or a label."""
    if options.channels:
        return
    odd = {
        column: kind
        for column, values in zip(roles.channels, samples.T, strict=True)
        if (kind := _behaviour(values[np.isfinite(values)]))
    }
    if any(names):
        if rising := [column for column, kind in odd.items() if kind == "time"]:
            warn(f"{where}: column {listing(names, rising)} only rises, but is read as a channel")
    elif odd:
        rest = as_ranges(column for column in roles.channels if column not in odd) or "N-M"
        flags = {kind: f" --{kind}-column {column + 1}" for column, kind in odd.items()}
        found = ", ".join(
            f"column {column + 1} {'only rises' if kind == 'time' else 'seldom changes'}"
            for column, kind in list(odd.items())[:8]
        )
        raise EmgError(
            f"it has no header, and not all of its {len(names)} columns look like EMG ({found}); "
            f"choose --channels {rest}, perhaps with{' or'.join(flags.values())}, or --channels all"
        )
    else:
        # Without the path, a folder of such files gives this warning once.
        warn(f"no header: columns {as_ranges(roles.channels)} are read as EMG; --channels chooses")


def _behaviour(values: Array) -> str | None:
    if len(values) < _ENOUGH_ROWS:
        return None
    steps = np.diff(values.astype(float))
    moves = np.sign(steps[steps != 0])
    if len(moves) > len(steps) / 10 and np.mean(moves > 0) > 0.99:
        return "time"
    turns = np.count_nonzero(moves[1:] != moves[:-1])
    return "label" if turns < len(steps) / 50 else None
