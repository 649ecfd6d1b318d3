"""Reading the YAML files that users write: recipes, robots, poses and studies."""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import Any

import yaml

from emg_ros.support.errors import EmgError, EmgWarning
from emg_ros.support.text import read_text

MAX_CHARACTERS = 1_000_000
MAX_DEPTH = 32
MAX_VALUES = 100_000
"""Counted with every alias written out, since a few lines of aliases can stand for billions."""

_TAG = "tag:yaml.org,2002:"
_WORD = re.compile(r"(?i)(?!true$|false$)[a-z]+$")
_FENCE = re.compile(r"(?m)^```\w* *$")  # Comes along when a file is copied from a page.
_INDENT = re.compile(r"([ \t]+)[^\s#]")


class _Loader(yaml.SafeLoader):
    """Keeps keys as they are written, and refuses repeated keys and runaway nesting."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = 0
        self._values = 0
        self._anchored: dict[str, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        before = self._values
        alias = isinstance(event, yaml.AliasEvent)
        if alias and event.anchor in self.anchors and event.anchor not in self._anchored:
            raise _problem(f"the alias *{event.anchor} contains itself", event)
        self._values += self._anchored.get(event.anchor, 1) if alias else 1
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise _problem(f"the nesting is deeper than the limit of {MAX_DEPTH} levels", event)
        if self._values > MAX_VALUES:
            raise _problem(f"there are more values than the limit of {MAX_VALUES:,}", event)
        node = super().compose_node(parent, index)
        self._depth -= 1
        if event.anchor and not alias:
            self._anchored[event.anchor] = self._values - before
        return node

    def compose_mapping_node(self, anchor: Any) -> Any:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for position, (key, value) in enumerate(node.value):
            if not isinstance(key, yaml.ScalarNode):
                raise _problem("a key must be a name, not a list or a mapping", key)
            if key.tag == f"{_TAG}merge":
                continue
            if key.value in seen:
                raise _problem(f"the key '{key.value}' is given twice", key)
            seen.add(key.value)
            name = yaml.ScalarNode(f"{_TAG}str", key.value, key.start_mark, key.end_mark)
            node.value[position] = name, value
        return node

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        tag = super().resolve(kind, value, implicit)  # type: ignore[no-untyped-call]
        # YAML 1.1 reads `off` and `no` as false and 010 as eight; here they can name gestures.
        if tag == f"{_TAG}timestamp" or (tag == f"{_TAG}bool" and _WORD.match(value)):
            return f"{_TAG}str"
        if tag in (f"{_TAG}int", f"{_TAG}float") and re.match(r"[-+]?0\d|.*:", value):
            return f"{_TAG}str"
        return tag


def _problem(text: str, where: Any) -> yaml.YAMLError:
    return yaml.MarkedYAMLError(problem=text, problem_mark=where.start_mark)


def read_yaml(path: Path) -> dict[str, Any]:
    """Read a file whose top level is a mapping. Keys are always text."""
    try:
        text = read_text(path, MAX_CHARACTERS)
    except OSError as error:
        raise EmgError(f"cannot read {path}: {error.strerror}") from error
    # YAML forbids tabs, and takes the no-break spaces of pasted text for part of a name.
    text = _FENCE.sub("", text.replace("\xa0", " "))
    tab = _mixed_tab(text)
    text = text.expandtabs(4)
    try:
        content = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cause = ", ".join(part for part in (error.context, error.problem) if part)
        hint = f"; {tab}" if tab else ""
        raise EmgError(f"{path}{line}: not valid YAML: {cause}{hint}") from error
    except (yaml.YAMLError, ValueError) as error:
        raise EmgError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from error
    if not isinstance(content, dict):
        found = "nothing" if content is None else type(content).__name__
        raise EmgError(f"{path} must hold keys and values, not {found}")
    if tab:
        warnings.warn(f"{path}: {tab}", EmgWarning, stacklevel=2)
    return content


def _mixed_tab(text: str) -> str:
    """What to say where tabs and spaces both indent, since the nesting then rests on a guess."""
    indents = [found[1] if (found := _INDENT.match(line)) else "" for line in text.split("\n")]
    tabbed = next((n for n, indent in enumerate(indents, 1) if "\t" in indent), None)
    if tabbed is None or not any(" " in indent for indent in indents):
        return ""
    return f"line {tabbed} is indented with a tab, which is read as 4 spaces; indent it with spaces"
