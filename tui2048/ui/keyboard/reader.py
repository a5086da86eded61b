"""Works out which binding a key press means, despite Caps Lock and other alphabets."""

from collections.abc import Callable

from tui2048.ui.keyboard.keymap import Keymap
from tui2048.ui.keyboard.layouts import KEYBOARDS, TELLTALES, keyboards_with, on_layout
from tui2048.ui.keyboard.names import KEYPAD, character_of, join_key, key_of, split_key


class KeyReader:
    """Terminals report neither Caps Lock nor the alphabet, so it goes by the earlier letters."""

    def __init__(self, action_of: Callable[[str], str | None], warn: Callable[[str], None]) -> None:
        """`action_of` gives the action that a key has just now, if any."""
        self._action_of, self._warn = action_of, warn
        self._has_caps_lock = False
        self._keyboards: list[str] = []
        """The non-Latin keyboards that could have typed the latest letters."""

    def standard_name(self, key: str, keymap: Keymap) -> str:
        """Names the keypad's keys as the main ones, and Ctrl with a letter by the Latin letter."""
        modifiers, base = split_key(key)
        if base in KEYPAD:
            base = key_of(KEYPAD[base])
        elif "ctrl" in modifiers and (typed := character_of(base)) and not typed.isascii():
            keys = [join_key(modifiers, key_of(one)) for one in self._in_latin(typed, keymap)]
            meant = list(filter(self._action_of, keys)) or keys
            if len(meant) == 1:
                return meant[0]
        return join_key(modifiers, base)

    def read(self, key: str, keymap: Keymap) -> str:
        """The key to look up among the bindings."""
        if key == "caps_lock":
            self._has_caps_lock = False
        typed = character_of(key)
        if typed is None:
            return key
        if typed.islower():
            self._has_caps_lock = False
        meanings = self._in_latin(typed, keymap)
        if self._keeps_its_meaning(typed, keymap):
            meanings = [typed]
        if len(meanings) > 1:
            return self._without_guessing(typed, meanings) or key
        character = meanings[0]
        if typed.isupper():
            small = character.lower()
            # A capital that does something only as a small letter was not meant as a capital.
            if self._is_bound(small) and (self._has_caps_lock or not self._is_bound(character)):
                self._has_caps_lock, character = True, small
        return key if character == typed or len(character) > 1 else key_of(character)

    def _is_bound(self, character: str) -> bool:
        return self._action_of(key_of(character)) is not None

    def _keeps_its_meaning(self, typed: str, keymap: Keymap) -> bool:
        """Whether it is bound as it is, and the player chose it or the keypad may have sent it."""
        return any(
            (keymap.has_chosen(key_of(one)) or one in KEYPAD.values()) and self._is_bound(one)
            for one in {typed, typed.lower()}
        )

    def _in_latin(self, typed: str, keymap: Keymap) -> list[str]:
        """What each key that may have typed a character types on the player's Latin layout."""
        keyboards = keyboards_with(typed, self._keyboards)
        # Any keyboard types ASCII, so that is translated only after a letter of the alphabet.
        if not typed.isascii():
            keyboards = keyboards or keyboards_with(typed, KEYBOARDS)
        if typed.isalpha() or (keyboards and not typed.isascii()):
            self._keyboards = keyboards
        places = {KEYBOARDS[name][typed] for name in keyboards}
        return sorted(on_layout(place, keymap.layout) for place in places) or [typed]

    def _without_guessing(self, typed: str, meanings: list[str]) -> str | None:
        """For a character that may be either of two keys. Only an undo is safe: redo mends it."""
        keys = {key_of(one) for meaning in meanings for one in (meaning, meaning.lower())}
        bound = list(filter(self._action_of, keys))
        if [self._action_of(key) for key in bound] == ["undo"]:
            return bound[0]
        if bound:
            signs = [f"{TELLTALES[name]} ({name})" for name in self._keyboards if name in TELLTALES]
            self._warn(
                f"Two keyboards have {typed} on different keys. "
                f"Press {' or '.join(signs)} once, to say which you have."
            )
        return None
