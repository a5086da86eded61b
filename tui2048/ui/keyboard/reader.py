"""Works out which binding a key press means, despite Caps Lock and other alphabets."""

from collections.abc import Callable

from tui2048.ui.keyboard.layouts import alphabet_of, on_layout
from tui2048.ui.keyboard.names import KEYPAD, character_of, join_key, key_of, split_key


def standard_name(key: str, layout: str) -> str:
    """Names the keypad's keys as the main ones, and Ctrl with any letter by the Latin letter."""
    modifiers, base = split_key(key)
    if base in KEYPAD:
        base = key_of(KEYPAD[base])
    elif "ctrl" in modifiers and (alphabet := alphabet_of(base)):
        base = key_of(on_layout(alphabet[base], layout))
    return join_key(modifiers, base)


class KeyReader:
    """Terminals report neither Caps Lock nor the alphabet, so it goes by the earlier letters."""

    def __init__(self) -> None:
        self._has_caps_lock = False
        self._alphabet: dict[str, str] | None = None

    def read(self, key: str, layout: str, is_bound: Callable[[str], bool]) -> str:
        if key == "caps_lock":
            self._has_caps_lock = False
        typed = character_of(key)
        if typed is None:
            return key
        character = self._in_latin(typed, layout)
        if character != typed and is_bound(key):
            return key
        if typed.islower():
            self._has_caps_lock = False
        elif typed.isupper():
            small = typed.lower() if is_bound(typed.lower()) else character.lower()
            # A capital that does something only as a small letter was not meant as a capital.
            if is_bound(small) and (self._has_caps_lock or not is_bound(character)):
                self._has_caps_lock, character = True, small
        return key if character == typed or len(character) > 1 else key_of(character)

    def _in_latin(self, typed: str, layout: str) -> str:
        small = typed.lower()
        alphabet = alphabet_of(small)
        if alphabet or typed.isalpha():
            self._alphabet = alphabet
        # Greek and Hebrew have punctuation where Q and W are, so the last alphabet counts.
        if not self._alphabet or typed == " " or small not in self._alphabet:
            return typed
        latin = self._alphabet[small]
        return on_layout(latin.upper() if typed.isupper() else latin, layout)
