"""Finding the files under `config/` and `msg/`."""

from __future__ import annotations

from pathlib import Path

from emg_ros.support.errors import EmgError

_PACKAGE = Path(__file__).parent.parent
# Installers copy the folders into the package; in a checkout they lie beside it.
CONFIG = _PACKAGE / "config" if (_PACKAGE / "config").is_dir() else _PACKAGE.parent / "config"
MESSAGES = CONFIG.parent / ("interfaces" if CONFIG.parent == _PACKAGE else "msg")


def shipped_names(folder: str) -> list[str]:
    """List the YAML files that come with the package, such as those in `recipes`."""
    return sorted(path.stem for path in (CONFIG / folder).glob("*.yaml"))


def find_config(folder: str, name_or_path: str | Path) -> Path:
    """Resolve the name of a shipped file, or the path of the user's own."""
    names = shipped_names(folder)
    if str(name_or_path) in names:
        return CONFIG / folder / f"{name_or_path}.yaml"
    if Path(name_or_path).is_file():
        return Path(name_or_path)
    raise EmgError(f"'{name_or_path}' is no file and none of the {folder}: {', '.join(names)}")
