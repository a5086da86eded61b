"""Seconds that `analyze` takes, start-up included: long games, and batches of games."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from tui2048.cli.advisors import ready_advisor
from tui2048.formats.verse import write_new
from tui2048.game.game import Game
from tui2048.game.record import Record
from tui2048.solver.rules.board import Board

LONG_GAMES = {"3x3": 700, "4x3": 3000}
DISTINCT_GAMES = 100


def best_play(board: Board, moves: int | None = None) -> Iterator[Record]:
    """Seeded games. To last for `moves`, a game goes back from its end and tries another way."""
    advisor = ready_advisor(board)
    for seed in count():
        game, setbacks = Game(board, seed), 0
        while len(game.steps) != moves and (moves or not game.is_over):
            if game.is_over:
                setbacks += 1
                turns = game.record.turns[: -min(8 << setbacks % 6, len(game.steps))]
                game = Game.from_record(Record(game.start, turns), seed + 1000 * setbacks)
            game.play(advisor.advise(game.position).best)
        yield game.record


def seconds_to_analyze(path: Path) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "tui2048", "analyze", str(path)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - began


def long_game(folder: Path, board: str) -> None:
    path, moves = folder / "game.vrs", LONG_GAMES[board]
    path.write_text(write_new(next(best_play(Board.parse(board), moves))), encoding="utf-8")
    times = [seconds_to_analyze(path) for _ in range(3)]
    print(f"{board}, {moves:,} moves: median {statistics.median(times):.2f} s")


def batches(folder: Path) -> None:
    records = list(islice(best_play(Board(3, 3)), DISTINCT_GAMES))
    for size in (100, 1000):
        games = [records[number % DISTINCT_GAMES] for number in range(size)]
        for number, game in enumerate(games):
            (folder / f"{number}.vrs").write_text(write_new(game), encoding="utf-8")
        moves, seconds = sum(len(game.turns) for game in games), seconds_to_analyze(folder)
        print(
            f"{size:,} 3x3 games, {moves:,} moves: {seconds:.1f} s, {seconds / size:.3f} s per game"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=[*LONG_GAMES, "batches"])
    only = parser.parse_args().only
    for case in [only] if only else [*LONG_GAMES, "batches"]:
        with tempfile.TemporaryDirectory() as folder:
            if case in LONG_GAMES:
                long_game(Path(folder), case)
            else:
                batches(Path(folder))


if __name__ == "__main__":
    main()
