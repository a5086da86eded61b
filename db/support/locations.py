"""Every folder that the program stores something in. Nothing here creates one."""

import os
from pathlib import Path

import platformdirs

_DIRS = platformdirs.PlatformDirs("tui2048", appauthor=False)


def _home() -> Path | None:
    home = os.environ.get("TUI2048_HOME")
    # Unlike Path.expanduser, this leaves the name of an unknown user as it is.
    return Path(os.path.expanduser(home)).absolute() if home else None  # noqa: PTH111


def data_dir() -> Path:
    return _home() or _DIRS.user_data_path


def config_dir() -> Path:
    return _home() or _DIRS.user_config_path


def cache_dir() -> Path:
    home = _home()
    return home / "cache" if home else _DIRS.user_cache_path


def tables_dir() -> Path:
    return data_dir() / "tables"


def sweeps_dir() -> Path:
    return data_dir() / "sweeps"


def games_dir() -> Path:
    return data_dir() / "games"
