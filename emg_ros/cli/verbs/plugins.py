"""List the installed devices, features, models and other parts, and any plugin that failed."""

from __future__ import annotations

import argparse
import json
import sys

from emg_ros.registry import KINDS, Part, registry
from emg_ros.support.errors import EmgError

EXAMPLE = "emg-ros plugins --json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    listing = {f"{kind}s": [_entry(part) for part in registry().parts(kind)] for kind in KINDS}
    failures = registry().failures
    if args.json:
        print(json.dumps({**listing, "failures": failures}, indent=2))
        return
    for heading, entries in listing.items():
        print(heading)
        for entry in entries:
            origin = "" if entry["plugin"].startswith("builtin-") else f" [{entry['plugin']}]"
            print(f"  {entry['name']:<18} {entry['summary']}{origin}")
    for plugin, why in failures.items():
        print(f"emg-ros: warning: the plugin '{plugin}' failed: {why}", file=sys.stderr)


def _entry(part: Part) -> dict[str, str]:
    try:
        summary = part.summary()
    except EmgError as error:
        summary = f"unavailable: {error}"
    return {"name": part.name, "plugin": part.plugin, "summary": summary}
