"""What the player has chosen, kept between runs (see docs/game-format.md)."""

import dataclasses
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from tui2048.db.support.locations import config_dir
from tui2048.storage.documents import UnreadableFileError, read_document, write_document, write_lock

VERSION = 1


class Assistant(StrEnum):
    OFF = "off"
    COACH = "coach"
    """Judges a move after it is played."""
    HINT = "hint"
    """Also shows the best move before it is played."""


@dataclass(frozen=True, slots=True)
class Settings:
    theme: str = "dark"
    animation: bool = True
    large_digits: bool = True
    assistant: Assistant = Assistant.COACH


CHOICES: dict[str, tuple[Any, ...]] = {
    "theme": ("dark", "light"),
    "animation": (True, False),
    "large_digits": (True, False),
    "assistant": tuple(Assistant),
}


def settings_path() -> Path:
    return config_dir() / "settings.json"


def load_settings() -> Settings:
    """Raises UnreadableFileError or NewerFileError."""
    stored = read_document(settings_path(), VERSION)
    chosen = {}
    for name, choices in CHOICES.items():
        if name not in stored:
            continue
        if stored[name] not in choices:
            raise UnreadableFileError(f"{settings_path()} is damaged (it has a wrong {name})")
        chosen[name] = choices[choices.index(stored[name])]
    return Settings(**chosen)


def store_setting(name: str, value: object) -> None:
    """Change one setting and keep what another instance chose. Raises NewerFileError or OSError."""
    path = settings_path()
    with write_lock(path.with_suffix(".lock")):
        try:
            stored = load_settings()
        except UnreadableFileError:
            stored = Settings()
        write_document(path, VERSION, dataclasses.asdict(stored) | {name: value})
