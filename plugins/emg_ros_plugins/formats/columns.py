"""Deciding which columns are EMG, time, label and repetition."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from emg_ros.plugin import (
    Array,
    EmgError,
    ReadOptions,
    as_ranges,
    check_channels,
    is_other_unit,
    listing,
    parse_unit,
    select,
    select_one,
    split_unit,
    warn,
)

# For each role, its names in order of preference.
_ROLES = {
    "time": (
        r"time",
        r"(time|time ?stamps?|t|stamp)( ?(s|sec|ms|us|ns))?|seconds|date ?time",
        r"(time )?(millis|micros|milliseconds|microseconds)",
        r"emg time(stamps?)?|time(stamps?)? emg",
        r"elapsed( time)?( (s|ms|us))?",
    ),
    "label": (r"label", r"restimulus", r"labels|gesture|class|stimulus|movement"),
    "repetition": (r"repetition", r"rerepetition", r"repetitions|rep|trial"),
}
_MARKERS = (r"markers?", r"events?", r"annotations?", r"cues?")
"""These are labels where they hold text. With numbers they are mostly a trigger line."""
_EMG = re.compile(r"emg|exg|^(ch|chan|channel|electrode) ?\d+$")
_NOT_EMG = re.compile(
    r"\b(acc(el\w*)?[xyz]?|gyr\w*|mag[xyz]?|[agm][xyz]|q[wxyz]|imu|quat\w*|orient\w*|roll|pitch|"
    r"yaw|euler|magnet\w*|force|load ?cell|load|strain|pressure|fsr|dynamo\w*|gonio\w*|encoder|"
    r"position|velocity|moment|torque|angle|deg|kg|battery|rssi|temp(erature)?|e[ckeo]g|eda|gsr|"
    r"ppg|resp(iration)?|heart ?rate|trigger|sync|button|markers?|events?|annotations?|status|"
    r"index|idx|id|samples?|frame|counter|packet|n?seq(uence)?|header|layout|stamp|n?secs|nanosec|"
    r"millis|micros|ticks?|clock|uptime|elapsed|subject|participant|session|unnamed|date|"
    r"time(stamp)?|label|class|gesture|stimulus|repetition|trial)\d*\b|^(min|max|threshold)$"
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


def is_named_emg(heading: str) -> bool:
    return bool(_EMG.search(_plain(heading))) and not is_named_other(heading)


def is_named_other(heading: str) -> bool:
    """Whether the name or the unit is that of another sensor, a clock or a message's header."""
    return bool(
        _NOT_EMG.search(_plain(heading).rpartition("emg")[2])
        or re.match(r"time(stamps?)? emg", _plain(heading))
        or is_other_unit(split_unit(heading)[1])
    )


def assign_roles(
    names: Sequence[str],
    numeric: Sequence[bool],
    options: ReadOptions,
    where: object,
    emg: Sequence[int] | None = None,
    narrow: Callable[[Roles], list[int]] | None = None,
) -> Roles:
    """Use the options, then the columns known to be `emg`, and then the names.

    Without a header, all names are empty. `narrow` may strike out channels that nobody chose.
    """
    time = _find_role("time", names, options.time_column)
    label = _find_role("label", names, options.label_column)
    if label is None and not options.label_column:
        texts = [n for n in range(len(names)) if not numeric[n]]
        label = next(
            (n for m in _MARKERS for n in texts if re.fullmatch(m, _plain(names[n]))), None
        )
    repetition = _find_role("repetition", names, options.repetition_column)
    free = [i for i in range(len(names)) if i not in (time, label, repetition)]
    if options.channels:
        chosen = select(names, options.channels)
        channels = [index for index in chosen if index in free]
        if channels != chosen and options.channels.lower() != "all":
            taken = listing(names, (index for index in chosen if index not in free))
            raise EmgError(f"--channels includes {taken}: the time, the label or the repetition")
    else:
        if emg is not None:
            channels = [index for index in emg if index in free]
        elif any(names):
            channels = emg_by_name(names, [index for index in free if numeric[index]])
            with_unit = [index for index in channels if parse_unit(split_unit(names[index])[1])]
            if not options.unit and not any(is_named_emg(names[index]) for index in channels):
                channels = with_unit or channels
        else:
            channels = free
        if channels and narrow:
            channels = narrow(Roles(channels, time, label, repetition))
        if channels and channels != free:
            others = listing(names, (index for index in free if index not in channels))
            warn(f"{where}: columns left out as not EMG: {others}; --channels chooses")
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
    possible = [index for index in candidates if names[index] and not is_named_other(names[index])]
    plain = {_plain(names[index]) for index in possible}
    axes = {
        name
        for name in plain
        if re.search(r"[wxyz]$", name) and all(name[:-1] + axis in plain for axis in "xyz")
    }
    return (
        [index for index in possible if is_named_emg(names[index])]
        or [index for index in possible if _plain(names[index]) not in axes]
        or possible
    )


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
        if (kind := behaviour(values[np.isfinite(values)]))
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


def behaviour(values: Array) -> str | None:
    """`time` for finite values that only rise, `label` for those that seldom change."""
    if len(values) < _ENOUGH_ROWS:
        return None
    steps = np.diff(values.astype(float))
    moves = np.sign(steps[steps != 0])
    if len(moves) > len(steps) / 10 and np.mean(moves > 0) > 0.99:
        return "time"
    if np.mean(steps == 1) > 0.92:
        return "time"  # A counter of four bits or more, which wraps.
    turns = np.count_nonzero(moves[1:] != moves[:-1])
    return "label" if turns < len(steps) / 50 else None
