"""Keeps the values of a game that can still go on from a player who has not asked for a hint."""

from dataclasses import dataclass

from tui2048.game.aid import Aid
from tui2048.solver.rules.board import Position
from tui2048.storage.autosave import AutosavedGame
from tui2048.ui.keyboard.keymap import bind, key_prompt

HINT_KEY = bind("hint", "i", "hint", tooltip="Show the values of your game's own position")


@dataclass(frozen=True, slots=True)
class HintGuard:
    """A position's mirror images count as that position."""

    playing: AutosavedGame | None
    """The game in progress. Its values can be had, as a hint."""
    unfinished: Position | None = None
    """Where a saved game stands. Its values can be had only by resuming it."""

    def hides(self, position: Position) -> bool:
        if game := self._game_at(position):
            return not game.aids
        return self.unfinished is not None and self.unfinished.canonical() == position.canonical()

    def is_playing(self, position: Position) -> bool:
        return self._game_at(position) is not None

    def excuse(self, position: Position) -> str:
        """For a position that is hidden. The screen needs HINT_KEY."""
        if self._game_at(position):
            offer = key_prompt("hint", "i", "see them")
            return f"This is your game, so its values count as a hint. {offer}"
        return "No hints here: your saved game stands in this position, and can go on."

    def record_hint(self, position: Position) -> None:
        """Call when a position's values are shown."""
        if self._game_at(position):
            self.mark_aided()

    def mark_aided(self) -> None:
        """The game in progress has had a hint, unless it is over."""
        if self.playing and not self.playing.game.is_over:
            self.playing.add_aid(Aid.HINTS)
            self.playing.save()

    def _game_at(self, position: Position) -> AutosavedGame | None:
        playing = self.playing
        if playing and not position.is_dead:
            return playing if playing.game.position.canonical() == position.canonical() else None
        return None
