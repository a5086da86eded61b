"""Every folder that the program stores something in. Nothing here creates one."""

import os
from pathlib import Path

import platformdirs

_DIRS = platformdirs.PlatformDirs("tui2048", appauthor=False)


def _home() -> Path | None:
    home = os.environ.get("TUI2048_HOME")
    return Path(home).expanduser().absolute() if home else None


def data_dir() -> Path:
    return _home() or _DIRS.user_data_path


def config_dir() -> Path:
    return _home() or _DIRS.user_config_path


def cache_dir() -> Path:
    home = _home()
    return home / "cache" if home else _DIRS.user_cache_path


def tables_dir() -> Path:
    return data_dir() / "tables"


def games_dir() -> Path:
    return data_dir() / "games"
