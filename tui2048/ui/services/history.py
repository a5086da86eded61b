"""What the saved games of one board say about what to train."""

import asyncio
import contextlib
from collections.abc import AsyncGenerator, Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.aid import Aid
from tui2048.review.cards import Card, merged
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage.reviews import PastGame, advisor_stamp
from tui2048.storage.saved_games import saved_game_paths, saved_goal
from tui2048.training.progress import TrainingProgress
from tui2048.ui.services.past_games import judge_past_games, read_past_games

_NOT_OWN_GAMES = {Aid.AUTOPLAY, Aid.PLAYOUT}
"""Play-outs of the weakest phase would add to its regret, and so keep it the weakest."""
_GAMES_IN_A_VERDICT = 30
"""Enough for a steady level, and few enough that it follows a player who improves."""


def games_for_verdict(games: Iterable[PastGame]) -> list[PastGame]:
    """The latest that the player played and that have a judged move."""
    own = [
        game
        for game in games
        if game.summary and game.summary.verdict.games
        if not game.aids & _NOT_OWN_GAMES
    ]
    return sorted(own, key=lambda game: game.started)[-_GAMES_IN_A_VERDICT:]


def verdict_on(games: Iterable[PastGame]) -> Verdict | None:
    verdicts = [game.summary.verdict for game in games if game.summary]
    return Verdict.combined(verdicts) if verdicts else None


@dataclass
class History:
    board: Board
    goal: int | None
    games: dict[Path, PastGame] = field(default_factory=dict)
    stamp: str | None = None
    """The stamp of the advisor that is judging the games."""

    def choose_from(self, games: list[PastGame]) -> dict[Path, PastGame]:
        """Not those played for another goal, where a best move may cost many points."""
        return {
            game.path: game
            for game in games
            if game.board == self.board and saved_goal(game.path) in (None, self.goal)
        }

    def cards(self, progress: TrainingProgress) -> list[Card]:
        """The whole drill: these games' costliest positions, and all that are in `progress`.

        Another advisor's estimates wait until their game is judged again: it may have been wrong.
        """
        # Copies, since it runs in a thread while these may change.
        games, progress = list(self.games.values()), progress.copy()
        found = [
            card
            for game in games
            if game.summary
            if game.stamp == self.stamp or game.summary.totals.source is Source.EXACT
            for card in game.cards
        ]
        practised = progress.cards_on(self.board, self.goal)
        return merged(found + practised, practised)

    def verdict(self) -> Verdict | None:
        return verdict_on(games_for_verdict(self.games.values()))


async def follow_history(
    history: History, advisor: Advisor, warn: Callable[[str], None]
) -> AsyncGenerator[None, None]:
    """Fills `history`. Yields once the games are read, and again after each that it judges."""
    paths = await asyncio.to_thread(saved_game_paths)
    async for batch in read_past_games(paths, lambda _: history.goal, warn):
        history.games |= await asyncio.to_thread(history.choose_from, batch)
    with contextlib.suppress(Tui2048Error, OSError):  # Judging the games will report it.
        history.stamp = await asyncio.to_thread(advisor_stamp, advisor)
    yield
    async for game in judge_past_games(list(history.games.values()), advisor, warn):
        history.games[game.path] = game
        yield
