"""The player's choices, kept between runs (see docs/game-format.md and docs/keys.md)."""

import dataclasses
import json
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from tui2048.db.support.locations import config_dir
from tui2048.storage.documents import UnreadableFileError, read_document, write_document, write_lock

VERSION = 2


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
    stop_at_mistakes: bool = False
    """Whether the coach holds back a mistake, so that the player can think again."""
    layout: str = "qwerty"
    keymap: dict[str, str] = dataclasses.field(default_factory=dict)
    """Keys with commas between them, by binding id. The player edits it in the file."""


CHOICES: dict[str, tuple[Any, ...]] = {
    "theme": ("dark", "light"),
    "animation": (True, False),
    "large_digits": (True, False),
    "assistant": tuple(Assistant),
    "stop_at_mistakes": (False, True),
    "layout": ("qwerty", "azerty", "dvorak", "colemak"),
}


def settings_path() -> Path:
    return config_dir() / "settings.json"


def load_settings() -> Settings:
    """The stored settings. Raises UnreadableFileError or NewerFileError."""
    stored = read_document(settings_path(), VERSION)
    chosen = {}
    for name, choices in CHOICES.items():
        if name not in stored:
            continue
        if stored[name] not in choices:
            allowed = ", ".join(map(json.dumps, choices))
            raise UnreadableFileError(
                f"{settings_path()} is damaged (its {name} is none of {allowed})"
            )
        chosen[name] = choices[choices.index(stored[name])]
    return Settings(**chosen, keymap=_checked_keymap(stored.get("keymap", {})))


def _checked_keymap(keymap: object) -> dict[str, str]:
    if not isinstance(keymap, dict) or not all(isinstance(keys, str) for keys in keymap.values()):
        example = '{"play.undo": "u,backspace"}'
        raise UnreadableFileError(
            f"{settings_path()} is damaged (its keymap is not like {example})"
        )
    return keymap


def store_setting(name: str, value: object) -> None:
    """Change one setting and keep what another instance chose. Raises NewerFileError or OSError."""
    path = settings_path()
    with write_lock(path.with_suffix(".lock")):
        try:
            stored = load_settings()
        except UnreadableFileError:
            # One typing error must not cost the player a whole keymap.
            path.replace(path.with_suffix(".damaged"))
            stored = Settings()
        write_document(path, VERSION, dataclasses.asdict(stored) | {name: value})
