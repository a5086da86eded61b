"""Games for tests: the project's own, played here or kept as fixtures, and other people's."""

import os
import random
from datetime import UTC, datetime
from pathlib import Path

import pytest

from tui2048.db.support.locations import games_dir
from tui2048.formats.saved_game import SavedGame, format_saved_game
from tui2048.game.record import Record, Turn
from tui2048.game.rules import legal_moves, place, random_opening, random_spawn, slide

FIXTURES = Path(__file__).parent / "fixtures" / "replays"
IMPORTS = FIXTURES.with_name("imports")


def played_game(board, seed, advisor=None, sloppiness=1.0, most_moves=10_000):
    """A game of best moves, but for a share of random ones."""
    generator = random.Random(seed)
    start = position = random_opening(board, generator)
    turns = []
    while len(turns) < most_moves and (moves := legal_moves(position)):
        if generator.random() < sloppiness:
            move = moves[int(generator.random() * len(moves))]
        else:
            move = advisor.advise(position).best
        after = slide(position, move).afterstate
        turns.append(Turn(move, random_spawn(after, generator)))
        position = place(after, turns[-1].spawn)
    return Record(start, tuple(turns))


def sample(name):
    """A real game from another tool. They are other people's, so they are not in the project."""
    folder = os.environ.get("TUI2048_SAMPLES")
    if not folder:
        pytest.skip("TUI2048_SAMPLES names no folder of real games")
    return Path(folder) / name


def save_game(record, day=1, marks=()):
    """Put a game among the saved ones, as if played on that day of January 2025."""
    started = datetime(2025, 1, day, 12, tzinfo=UTC)
    path = games_dir() / f"day-{day}.txt"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(format_saved_game(SavedGame(record, started, frozenset(marks))))
    os.utime(path, (started.timestamp(), started.timestamp()))
    return path
