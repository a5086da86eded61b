"""Remakes assets/yardstick-BOARD.json, from games that follow the best advice installed."""

import argparse
import json
from pathlib import Path

import numpy as np

from harness.players import best, blind, play_games
from tui2048 import open_table
from tui2048.review.verdict.yardstick import VERSION, Stretch, Yardstick, file_name
from tui2048.solver.advice.advisor import TableAdvisor, open_advisor
from tui2048.solver.rules.board import BOARDS, FOUR_CHANCE, Board

ASSETS = Path(__file__).resolve().parents[1] / "assets"
MEAN_SPAWN = 2 + 2 * FOUR_CHANCE
SIGNIFICANT_BITS = 5
"""Tile sums that agree in so many leading bits share a stretch: 16 stretches to a doubling."""


def first_age(age: int) -> int:
    shift = max(age.bit_length() - SIGNIFICANT_BITS, 1)
    return age >> shift << shift


def learn(advisor: TableAdvisor, games: int, seed: int) -> Yardstick:
    ages, _, _, values, _, random_regrets, points = np.concatenate(
        play_games(advisor, best, games, seed), axis=1
    )
    starts = sorted({first_age(age) for age in range(4, int(ages.max()) + 1, 2)})
    stretch_of_move = np.searchsorted(starts, ages, side="right") - 1
    values, random_regrets, points = (
        np.bincount(stretch_of_move, column) for column in (values, random_regrets, points)
    )
    # A careless player's losses follow the cost of a random move, and a careful one's are much
    # the same in every stretch. The square root lies between the two.
    difficulties = np.sqrt(random_regrets / np.maximum(values, 1))
    moves = np.diff(starts, append=ages.max() + 2) / MEAN_SPAWN
    columns = np.array([moves, difficulties, points / points.sum()]).T
    rows = [[float(f"{number:.5g}") for number in row] for row in columns]
    random_scores = [game.points.sum() for game in play_games(advisor, blind(1), games, seed)]
    return Yardstick(
        best_mean=round(advisor.value_of_new_game().number, 1),
        random_mean=round(float(np.mean(random_scores)), 1),
        stretches=tuple(Stretch(start, *row) for start, row in zip(starts, rows, strict=True)),
    )


def as_json(yardstick: Yardstick) -> str:
    """The yardstick's file, with each stretch of tile sums on a line of its own."""
    rows = ",\n".join(json.dumps(stretch) for stretch in yardstick.stretches)
    return (
        f'{{"version": {VERSION}, "best_mean": {yardstick.best_mean}, '
        f'"random_mean": {yardstick.random_mean}, "stretches": [\n{rows}\n]}}\n'
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("boards", nargs="*", type=Board.parse, default=BOARDS)
    parser.add_argument("--games", type=int, help="default: 4,000, and 100 on 4x3")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for board in options.boards:
        open_table(board).close()  # Builds a small board's table.
        games = options.games or (4_000 if board.is_small else 100)
        yardstick = learn(open_advisor(board), games, options.seed)
        (ASSETS / file_name(board)).write_text(as_json(yardstick), encoding="utf-8", newline="\n")
        print(f"{board}: random play {yardstick.random_mean}, best play {yardstick.best_mean}")


if __name__ == "__main__":
    main()
