"""The clock of the game on screen, and its large tiles' times beside the player's best."""

from typing import NamedTuple

from tui2048.game.clock import elapsed_ms, is_timed, moves_to_tiles
from tui2048.game.stopwatch import Stopwatch
from tui2048.review.verdict.losses import first_phase
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.scores import BestScores


class TileTime(NamedTuple):
    tile: int
    time_ms: int
    best_ms: int | None
    """The time to beat: the best before this game was taken up."""
    is_record: bool


class Timing:
    def __init__(self, autosave: AutosavedGame, scores: BestScores, thinking: Stopwatch) -> None:
        self._autosave, self._scores, self._thinking = autosave, scores, thinking
        self._game, self._board = autosave.game, autosave.game.start.board
        self._to_beat: dict[int, int | None] = {}

    @property
    def clock_ms(self) -> int:
        game = self._game
        is_running = game.steps and not game.is_over
        return elapsed_ms(game) + (self._thinking.milliseconds if is_running else 0)

    def tile_times(self) -> list[TileTime]:
        """The smallest first. A tile that was not made by hand alone has no time."""
        times = []
        for tile, moves in moves_to_tiles(self._game, first_phase(self._board)).items():
            if is_timed(self._game, moves):
                time_ms, best = (
                    elapsed_ms(self._game, moves),
                    self._scores.time_ms(self._board, tile),
                )
                to_beat = self._to_beat.setdefault(tile, best)
                is_record = time_ms == best and to_beat is not None and time_ms < to_beat
                times.append(TileTime(tile, time_ms, to_beat, is_record))
        return times

    def note_times(self) -> None:
        """Call after a move. A tile's time counts if the game was unaided up to then."""
        if not self._autosave.aids:
            for made in self.tile_times():
                self._scores.note_time(self._board, made.tile, made.time_ms)
