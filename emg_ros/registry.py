"""Finding plugins and looking up their parts by name."""

from __future__ import annotations

import functools
import inspect
import pkgutil
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Any

import pluggy

from emg_ros import hookspecs
from emg_ros.support.errors import EmgError, one_line
from emg_ros.support.options import unknown_name

KINDS = ("device", "emulator", "filter", "feature", "reducer", "model", "format", "rejection")


@dataclass(frozen=True)
class Part:
    """One named thing that a plugin offers."""

    kind: str
    name: str
    plugin: str
    target: object

    def load(self) -> Any:
        """Import the part, if that has not happened yet."""
        if not isinstance(self.target, str):
            return self.target
        try:
            return pkgutil.resolve_name(self.target)
        except Exception as error:
            raise EmgError(
                f"the {self.kind} '{self.name}' of the plugin '{self.plugin}' failed to load: "
                f"{one_line(error)}"
            ) from error

    def summary(self) -> str:
        """The first line of the part's docstring."""
        return (inspect.getdoc(self.load()) or "").partition("\n")[0]


class Registry:
    """The parts of all plugins. A plugin that fails is noted in `failures`, and the rest go on."""

    def __init__(self) -> None:
        self.failures: dict[str, str] = {}
        self._parts: dict[str, dict[str, Part]] = {kind: {} for kind in KINDS}
        self._manager = pluggy.PluginManager(hookspecs.PROJECT)
        self._manager.add_hookspecs(hookspecs)

    def discover(self) -> None:
        """Register every installed plugin."""
        # pluggy's own loader stops at the first plugin that raises.
        for entry in sorted(entry_points(group=hookspecs.PROJECT), key=lambda e: e.name):
            try:
                plugin = entry.load()
            except (Exception, SystemExit) as error:
                self.failures[entry.name] = one_line(error)
            else:
                self.register(plugin, entry.name)

    def register(self, plugin: object, name: str) -> None:
        """Add a module or object that implements hooks."""
        if self._manager.is_registered(plugin):
            return  # A checkout and its installation can both announce the same module.
        others = self._manager.get_plugins()
        try:
            self._manager.register(plugin, name)
            self._manager.check_pending()
            parts = [
                Part(kind, part, name, target)
                for kind in KINDS
                for offered in self._manager.subset_hook_caller(f"emg_ros_{kind}s", others)()
                for part, target in offered.items()
            ]
        except Exception as error:
            self.failures[name] = one_line(error)
            if self._manager.is_registered(plugin):
                self._manager.unregister(plugin)
            return
        for part in parts:
            self._add(part)

    def parts(self, kind: str) -> list[Part]:
        """All parts of a kind, by name."""
        return [part for _, part in sorted(self._parts[kind].items())]

    def get(self, kind: str, name: str) -> Any:
        """Load one part."""
        part = self._parts[kind].get(name.lower())
        if part is None:
            failed = "".join(
                f"; the plugin '{p}' failed: {why}" for p, why in self.failures.items()
            )
            raise EmgError(f"{unknown_name(kind, name, self._parts[kind])}{failed}")
        return part.load()

    def _add(self, part: Part) -> None:
        holder = self._parts[part.kind].setdefault(part.name.lower(), part)
        if holder is not part:
            self.failures[part.plugin] = (
                f"its {part.kind} '{part.name}' is ignored: '{holder.plugin}' has that name"
            )


@functools.cache
def registry() -> Registry:
    """The installed plugins, discovered once."""
    found = Registry()
    found.discover()
    return found
