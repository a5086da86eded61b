"""One phase played by hand, and saved like any other game."""

from tui2048.game.aid import Aid
from tui2048.game.record import Step, Turn
from tui2048.game.rules import slide
from tui2048.review.spawn_choice import worst_spawn
from tui2048.review.verdict.losses import phase_of
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.storage.autosave import AutosavedGame


class Playout:
    def __init__(self, start: Position, advisor: Advisor, worst_tiles: bool, seed: int) -> None:
        self.autosave = AutosavedGame.new(start, seed, advisor.goal)
        self.autosave.add_aid(Aid.PLAYOUT)
        self.game = self.autosave.game
        self.phase = phase_of(start)
        self.is_over = False
        self._advisor, self._worst_tiles = advisor, worst_tiles

    @property
    def is_made(self) -> bool:
        """Whether the phase's tile, or the goal, is on the board."""
        position = self.game.position
        return phase_of(position) > self.phase or position.has_made(self.game.goal)

    def play(self, move: Move, time_ms: int) -> Step | None:
        """None if the move changes nothing. Raises NoAdviceError if no tile can be called worst."""
        slid = slide(self.game.position, move)
        if slid is None or self.is_over:
            return None
        if self._worst_tiles:
            turn = Turn(move, worst_spawn(self._advisor, slid.afterstate))
            step = self.autosave.play_turn(turn, time_ms)
        else:
            step = self.autosave.play(move, time_ms)
        self.autosave.save()
        if self.is_made or self.game.is_over:
            self.end()
        return step

    def end(self) -> None:
        """It stays among the saved games, if it has a move, but a launch does not resume it."""
        if self.game.steps and not self.is_over:
            self.autosave.close(give_up=True)
        self.is_over = True
