"""Reads and judges the saved games in the background, for the browser and the drill."""

import asyncio
import functools
from collections.abc import AsyncIterator, Callable, Sequence
from pathlib import Path

from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.storage.reviews import PastGame, advisor_stamp, load_past_game, review_past_game
from tui2048.text.phrases import format_left_out
from tui2048.ui.services.background import with_progress

_GAMES_PER_BATCH = 40


async def read_past_games(
    paths: Sequence[Path], goal_of: Callable[[Path], int | None], warn: Callable[[str], None]
) -> AsyncIterator[list[PastGame]]:
    """These saved games, in batches. A review is that for `goal_of` it."""
    problems: list[InputError] = []

    def read(batch: Sequence[Path]) -> list[PastGame]:
        games = []
        for path in batch:
            try:
                games.append(load_past_game(path, goal_of(path)))
            except InputError as error:
                problems.append(error)
        return games

    for first in range(0, len(paths), _GAMES_PER_BATCH):
        yield await asyncio.to_thread(read, paths[first : first + _GAMES_PER_BATCH])
    if problems:
        warn(format_left_out(problems))


async def judge_past_games(
    games: Sequence[PastGame], advisor: Advisor, warn: Callable[[str], None]
) -> AsyncIterator[PastGame]:
    """Those games of the advisor's board that it has not judged before, each as it is done."""
    problem = None
    try:
        stamp = await asyncio.to_thread(advisor_stamp, advisor)
        for game in games:
            if game.board != advisor.board or game.stamp == stamp or not game.moves:
                continue
            try:
                yield await with_progress(functools.partial(review_past_game, game, advisor))
            except (InputError, NoAdviceError) as error:
                problem = error
    except (Tui2048Error, OSError) as error:
        warn(str(error))
    if problem:
        warn(str(problem))
