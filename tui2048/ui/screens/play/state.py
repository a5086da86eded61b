"""Everything that the play screen shows, and what the player can do to it. No widgets."""

from collections.abc import Callable

from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.game.record import Step
from tui2048.review.live import LiveReview
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.tables.source import Source
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.scores import BestScores
from tui2048.storage.settings import Assistant


class PlayState:
    def __init__(
        self,
        autosave: AutosavedGame,
        goal: int | None,
        seed: int | None,
        warn: Callable[[str], None],
    ) -> None:
        """`seed` is the seed of `autosave`. Each later game takes the next."""
        self.autosave, self.goal = autosave, goal
        self.review = LiveReview(autosave.game, goal)
        self.scores = BestScores(warn)
        self.assistant = Assistant.OFF
        self.is_autoplay = False
        """Whether autoplay has the game, running or paused."""
        self.is_new_best = False
        self.table_problem: str | None = None
        """Why the table could not be built or opened."""
        self._seed = seed
        self._source: Source | None = None
        self._hinted: Position | None = None

    @property
    def game(self) -> Game:
        return self.autosave.game

    @property
    def board(self) -> Board:
        return self.game.start.board

    @property
    def advice(self) -> Advice | None:
        return self.review.advice(self.game.position)

    @property
    def best_score(self) -> int:
        return max(self.game.score, self.scores.get(self.board, bool(self.autosave.aids)))

    @property
    def has_reached_goal(self) -> bool:
        return self.goal is not None and max(self.game.position.tiles) >= self.goal

    @property
    def wants_hint(self) -> bool:
        always = self.assistant is Assistant.HINT or self.is_autoplay
        return (always or self._hinted == self.game.position) and not self.game.is_over

    @property
    def is_assisted(self) -> bool:
        return self.assistant is not Assistant.OFF or self.wants_hint

    @property
    def source(self) -> Source | None:
        """The source of the numbers on screen. While advice is awaited, the previous one."""
        if advice := self.advice:
            # A dead position's value of 0 is exact, but the game's totals may not be.
            standings = self.review.standings() if self.game.is_over else []
            self._source = standings[-1].totals.source if standings else advice.source
        return self._source

    def forget_advice(self) -> None:
        self._source = None
        self.review = LiveReview(self.game, self.goal)

    @property
    def hint(self) -> Advice | None:
        """The advice that the player can see."""
        return self.advice if self.wants_hint else None

    def ask_for_hint(self) -> None:
        self._hinted = self.game.position

    def record_hint(self) -> None:
        """Record the aid if a hint is on screen. Autoplay is recorded as a separate aid."""
        if self.hint and not self.is_autoplay:
            self.autosave.add_aid(Aid.HINTS)

    def record_look_ahead(self) -> None:
        """Record the aid, because another screen is about to show this position's values."""
        if not self.game.is_over:
            self.autosave.add_aid(Aid.HINTS)

    def play(self, move: Move) -> Step | None:
        self.record_hint()
        return self._after_move(self.autosave.play(move))

    def redo(self) -> Step | None:
        self.record_hint()
        return self._after_move(self.autosave.redo())

    def undo(self) -> Step | None:
        self.is_new_best = False
        return self.autosave.undo()

    def start(self, start: Board | Position, goal: int | None, give_up: bool) -> None:
        """Begin a new game. Unless this one is given up, a later run can resume it."""
        self._seed = None if self._seed is None else self._seed + 1
        autosave = AutosavedGame.new(start, self._seed)
        self.leave(give_up)
        self.autosave = autosave
        self.goal = goal if goal and goal <= self.board.max_tile else None
        self.is_new_best, self._hinted = False, None
        self.review = LiveReview(self.game, self.goal)

    def leave(self, give_up: bool = False) -> None:
        self._record_score()
        self.autosave.close(give_up)

    def _after_move(self, step: Step | None) -> Step | None:
        if step and self.game.is_over:
            self.is_new_best = self._record_score()
        return step

    def _record_score(self) -> bool:
        return self.scores.record(self.board, bool(self.autosave.aids), self.game.score)
