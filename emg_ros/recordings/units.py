"""Units of samples. Voltages are converted to volts as they are read."""

from __future__ import annotations

import re
from collections.abc import Sequence

from emg_ros.recordings.recording import UNKNOWN_UNIT
from emg_ros.support.errors import EmgError

_UNITS = {
    spelling: meaning
    for spellings, meaning in (
        ("v volt volts", ("V", 1.0)),
        ("mv millivolt millivolts", ("V", 1e-3)),
        ("uv μv microvolt microvolts", ("V", 1e-6)),
        ("nv nanovolt nanovolts", ("V", 1e-9)),
        ("counts count", ("counts", 1.0)),
    )
    for spelling in spellings.split()
}
_OTHER_UNITS = (
    r"m?g|kg|k?n|n\W?m+|[mµμun]?s|secs?|seconds?|c?m+|%|°[cf]?|deg(?:rees?)?|rad|hz|bpm|k?pa|lbf?|"
    r"[µμu]t|k?ohms?|[^,]*/s[^,]*"
)
_SUFFIX = re.compile(
    r"\s*(?:[(\[]\s*([^()\[\]]*?)\s*[)\]]"
    r"|(?: in |[_ /,]\s*)([mµμu]?V|(?:milli|micro)?volts|counts)"
    rf"|,\s*({_OTHER_UNITS}))$",
    re.I,
)


def parse_unit(text: str) -> tuple[str, float] | None:
    """Return the unit that values are converted to and the factor, or None if it is not EMG's."""
    return _UNITS.get(text.strip().casefold())


def is_other_unit(text: str) -> bool:
    """Whether this is the unit of something that is not EMG, such as a force or an angle."""
    return bool(re.fullmatch(_OTHER_UNITS, text.strip(), re.I))


def split_unit(heading: str) -> tuple[str, str]:
    """Split `EMG 1 (mV)`, `time [s]`, `a,µV` or `ch1_uV` into a name and a unit, if any."""
    found = _SUFFIX.search(heading, max(0, len(heading) - 80))
    if not found:
        return heading, ""
    return heading[: found.start()], found[1] or found[2] or found[3] or ""


def settle_unit(stated: Sequence[str], given: str | None) -> tuple[str, list[float]]:
    """Reconcile each channel's unit in the file with `--unit`. Returns one unit, and factors."""
    wanted = parse_unit(given or "")
    known = [text for text in stated if parse_unit(text)]
    for text in known:
        if wanted and parse_unit(text) != wanted:
            raise EmgError(f"--unit {given} contradicts the file, which says {text}")
    units = [parse_unit(text) or wanted or (UNKNOWN_UNIT, 1.0) for text in stated]
    kinds = sorted({unit for unit, _ in units})
    if len(kinds) > 1:
        raise EmgError(
            f"the channels differ in unit ({', '.join(kinds)}); choose with --channels or --unit"
        )
    return kinds[0], [factor for _, factor in units]
