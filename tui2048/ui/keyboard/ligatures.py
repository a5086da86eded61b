"""An Arabic keyboard's B sends two letters, those of G and H. This makes one key of them again."""

import unicodedata

from textual.events import Key

PAIR_SECONDS = 0.05
"""Two letters that arrive this close together came from one key."""

_LAM = "\N{ARABIC LETTER LAM}"
# B, and with Shift B, G and T.
_LIGATURES = {unicodedata.normalize("NFKC", one): one for one in "\ufefb\ufef5\ufef7\ufef9"}


class LigatureJoiner:
    def __init__(self) -> None:
        self.held: Key | None = None
        """A first letter that waits for its second. Call `release` after PAIR_SECONDS."""

    def feed(self, key: Key) -> list[Key]:
        """The keys that are now complete. A text field still gets both letters of a pair."""
        first, self.held = self.held, key if key.key == _LAM else None
        pair = _LAM + key.key
        if first and pair in _LIGATURES and key.time - first.time < PAIR_SECONDS:
            return [Key(_LIGATURES[pair], pair)]
        return [one for one in (first, key) if one and one is not self.held]

    def release(self, key: Key) -> list[Key]:
        """Stop waiting, if `key` is still held."""
        if key is not self.held:
            return []
        self.held = None
        return [key]
