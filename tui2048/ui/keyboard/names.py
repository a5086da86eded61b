"""One name for each key, whichever way a terminal or a player spells it."""

import string

from textual.binding import Binding
from textual.keys import Keys, key_to_character

from tui2048.ui.keyboard.layouts import KEYBOARDS

KEYPAD = {
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "divide": "/",
    "decimal": ".",
    "separator": ",",
    "equal": "=",
}
_MODIFIERS = {"alt", "ctrl", "shift", "super"}
_NAMED = {key.value for key in Keys if key.value.isalnum()} - {"return"}
_ABBREVIATIONS = {"esc": "escape", "del": "delete", "pgup": "pageup", "pgdn": "pagedown"}


def key_of(character: str) -> str:
    """Textual's name for the key that types a character, such as `plus`."""
    if character in (" ", ","):
        return "space" if character == " " else "comma"
    return next(iter(Binding.make_bindings([(character, "")]))).key


# Textual's `key_to_character` knows neither its own short names, such as `plus` and `slash`, nor
# the signs of other alphabets whose names have a hyphen.
_SIGNS = KEYPAD | {
    key_of(sign): sign
    for sign in sorted({" ", *string.punctuation}.union(*KEYBOARDS.values()))
    if not sign.isalnum()
}


def character_of(key: str) -> str | None:
    """What a key without modifiers types."""
    if key in _SIGNS:
        return _SIGNS[key]
    character = None if key in _NAMED else key_to_character(key)
    return character if character and len(character) == 1 and character.isprintable() else None


def split_key(key: str) -> tuple[list[str], str]:
    """The modifiers, and the key itself."""
    *modifiers, base = key.split("+")
    return modifiers, base


def join_key(modifiers: list[str], base: str) -> str:
    if modifiers == ["shift"] and len(base) == 1 and base.isalpha():
        return base.upper()
    return "+".join([*sorted(modifiers), base.lower()]) if modifiers else base


def parse_key(text: str) -> str | None:
    """The name of a key that a player wrote down, or None if there is no such key."""
    if text == "+" or text.endswith("++"):
        text = text[:-1] + "plus"
    modifiers, base = split_key(text)
    modifiers = [modifier.lower() for modifier in modifiers]
    if len(base) > 1:
        base = _ABBREVIATIONS.get(base.lower(), base.lower())
    if character := character_of(base):
        base = key_of(character)
    elif base not in _NAMED:
        return None
    return join_key(modifiers, base) if _MODIFIERS.issuperset(modifiers) else None
