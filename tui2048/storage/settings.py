"""The player's choices, kept between runs (see docs/game-format.md and docs/keys.md)."""

import dataclasses
import json
import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from tui2048.db.support.locations import config_dir
from tui2048.storage.documents import (
    UnreadableFileError,
    fields_of,
    parse_json,
    read_data,
    write_document,
    write_lock,
)

VERSION = 3

_LONGEST_QUOTE = 40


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
    clock: bool = True
    details: bool = False
    """Whether a game shows every figure and key, or only those that a first game needs."""


CHOICES: dict[str, tuple[Any, ...]] = {
    "theme": ("dark", "light"),
    "animation": (True, False),
    "large_digits": (True, False),
    "assistant": tuple(Assistant),
    "stop_at_mistakes": (False, True),
    "layout": ("qwerty", "azerty", "dvorak", "colemak"),
    "clock": (True, False),
    "details": (False, True),
}


def settings_path() -> Path:
    return config_dir() / "settings.json"


def load_settings(on_problem: Callable[[str], None] = lambda problem: None) -> Settings:
    """The stored settings. Each bad one goes to `on_problem`, and has its default.

    Raises UnreadableFileError or NewerFileError if none can be read.
    """
    chosen: dict[str, Any] = {}
    for name, value in _read_fields(on_problem).items():
        if name == "keymap":
            chosen[name] = _good_entries(value, on_problem)
        elif name not in CHOICES:
            on_problem(f"there is no setting {_quoted(name)}")
        elif value in (choices := CHOICES[name]):
            chosen[name] = choices[choices.index(value)]
        else:
            on_problem(f"{name} is {_quoted(value)}, not {' or '.join(map(_quoted, choices))}")
    return Settings(**chosen)


def store_setting(name: str, value: object) -> None:
    """Change one setting, and keep all else that the player or another instance wrote.

    Raises UnreadableFileError, NewerFileError or OSError, and then leaves the file as it is.
    """
    path = settings_path()

    def refuse(problem: str) -> None:
        raise UnreadableFileError(f"in {path}, {problem}")

    with write_lock(path.with_suffix(".lock")):
        fields = dataclasses.asdict(Settings()) | _read_fields(refuse) | {name: value}
        # It may be a link to the player's own collection of such files.
        write_document(Path(os.path.realpath(path)), VERSION, fields)


def _read_fields(on_loss: Callable[[str], None]) -> dict[str, Any]:
    """The file's fields, good and bad. `on_loss` is told of anything in it that they leave out."""

    def make_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for name, count in Counter(name for name, _ in pairs).items():
            if count > 1:
                on_loss(f"{_quoted(name)} is given more than once")
        return dict(pairs)

    path = settings_path()
    data = read_data(path)
    if not (data and data.strip()):
        return {}
    document = parse_json(path, data, make_object)
    if not isinstance(document, dict):
        raise UnreadableFileError(f'{path} is damaged (it is not like {{"theme": "light"}})')
    if type(version := document.setdefault("version", VERSION)) is not int:
        on_loss(f"version is {_quoted(version)}, not {VERSION}")
        document["version"] = VERSION
    return fields_of(path, document, VERSION)


def _good_entries(keymap: object, on_problem: Callable[[str], None]) -> dict[str, str]:
    if not isinstance(keymap, dict):
        on_problem(f'keymap is {_quoted(keymap)}, not like {{"play.undo": "u,backspace"}}')
        return {}
    for name, keys in keymap.items():
        if not isinstance(keys, str):
            on_problem(f'{_quoted(name)} is {_quoted(keys)}, not keys like "u,backspace"')
    return {name: keys for name, keys in keymap.items() if isinstance(keys, str)}


def _quoted(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
