"""Whether the numbers that a corridor and the estimator show are accurate.

`regret` compares them with a better table: the exact one on 3x3, or a much wider corridor.
`expected` plays on by the hints, and compares the expected final score with the one delivered.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tui2048.game.game import Game
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.advice.advisor import TableAdvisor, open_advisor
from tui2048.solver.advice.guide import new_guide_scratch
from tui2048.solver.advice.simulate import Player
from tui2048.solver.estimator import load_estimator, shipped_estimator
from tui2048.solver.rules.board import MOVES, Board, Position
from tui2048.solver.rules.moves import pack
from tui2048.solver.tables.catalog import table_named
from tui2048.solver.tables.source import Source

STYLES = {"good": (0.0, 0.0), "loose": (0.01, 0.0), "sloppy": (0.1, 0.02)}
"""How much of the best value a player will give up for another move; its share of random moves."""


def _games(advisor: Advisor, style: str, seed: int) -> Iterator[Game]:
    slack, random_share = STYLES[style]
    rng = random.Random(f"{seed} {style}")
    while True:
        game = Game(advisor.board, seed=rng.getrandbits(48))
        while not game.is_over:
            advice = advisor.advise(game.position)
            floor = -1 if rng.random() < random_share else advice.value * (1 - slack)
            game.play(rng.choice([m for m, value in advice.values.items() if value >= floor]))
        yield game


def check_regret(advisor: Advisor, truth: TableAdvisor, positions: int, seed: int) -> None:
    for style in STYLES:
        tally: Counter[str] = Counter()
        slowest, games = 0.0, _games(truth, style, seed)
        while tally["positions"] < positions:
            for step in next(games).steps:
                tally["positions"] += 1
                known = truth.advise(step.before)
                began = time.thread_time()
                shown = advisor.advise(step.before)
                slowest = max(slowest, time.thread_time() - began)
                if known.source is Source.ESTIMATE:
                    continue
                tally["judged"] += 1
                # The table's own values: its advice would depend on the estimator under test.
                values, missing = truth.tables[0].probe(np.array([pack(step.before)]))
                for move, value, is_lacking in zip(MOVES, values[0], missing[0], strict=True):
                    if value < 0 or is_lacking:
                        continue
                    share = shown.values[move] / shown.value if shown.value else 1
                    if value >= 0.999 * known.value:
                        tally.update(harmless=1, alarms=share < 0.99)
                    elif value < 0.9 * known.value:
                        tally.update(blunders=1, caught=share < 0.9, noticed=share < 0.99)
        print(
            f"{style}: {tally['judged']:,} of {tally['positions']:,} positions judged; "
            f"{tally['alarms'] / tally['harmless']:.2%} of {tally['harmless']:,} harmless moves "
            f"shown as losing over 1%; of {tally['blunders']:,} blunders, "
            f"{tally['caught'] / tally['blunders']:.1%} shown as blunders and "
            f"{tally['noticed'] / tally['blunders']:.1%} as losing over 1%; "
            f"slowest advice {1000 * slowest:.1f} ms",
            flush=True,
        )


def _starts(advisor: Advisor, kind: str, count: int, seed: int) -> Iterator[tuple[Position, int]]:
    """Positions, with the score so far."""
    rng = random.Random(f"{seed} {kind}")
    games = _games(advisor, "sloppy" if kind == "untidy" else "good", seed)
    for number in range(count):
        if kind == "opening":
            yield Game(advisor.board, seed=rng.getrandbits(48)).position, 0
            continue
        if number % 10 == 0:
            steps = next(games).steps
        turn = rng.randrange(len(steps))
        game = Game(steps[turn].before, seed=number)
        for _ in range(8 if kind == "scrambled" else 0):
            if game.play(rng.choice(game.legal_moves)) and game.is_over:
                game.undo()
        yield game.position, game.score + sum(step.points for step in steps[:turn])


def check_expected(advisor: TableAdvisor, games: int, seed: int) -> None:
    player, scratch, rng = Player(advisor), new_guide_scratch(), np.random.default_rng(seed)
    for kind in ("opening", "mid-game", "untidy", "scrambled"):
        rows = []
        for start, so_far in _starts(advisor, kind, games, seed):
            draws = rng.random((advisor.board.max_age // 2, 2))
            score, luck, _ = player.play_out(pack(start), draws, scratch)
            rows.append((so_far, advisor.advise(start).value, score - luck))
        so_far, shown, delivered = np.array(rows).T
        gap, error = (shown - delivered).mean(), (shown - delivered).std() / np.sqrt(games)
        final = (so_far + delivered).mean()
        print(
            f"{kind}: shown {(so_far + shown).mean():,.0f}, delivered {final:,.0f}: "
            f"off by {gap / final:+.1%} ± {error / final:.1%} "
            f"({gap / delivered.mean():+.1%} of the points still to come)",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=["regret", "expected"])
    parser.add_argument("--board", type=Board.parse, default="4x3")
    parser.add_argument("--table", help="the corridor to check; without it, the estimator alone")
    parser.add_argument("--estimator", type=Path, help="instead of the one that ships")
    parser.add_argument("--truth", help="the name of the better table, for `regret`")
    parser.add_argument("--positions", type=int, default=30_000, help="for each style of play")
    parser.add_argument("--games", type=int, default=200, help="for each kind of start")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    board, file = options.board, options.estimator
    estimator = load_estimator(file) if file else shipped_estimator(board)
    tables = [table_named(options.table)] if options.table else []
    advisor = TableAdvisor(board, None, tables, estimator)
    advisor.value_of_new_game()  # Compiles, outside the timing.
    if options.check == "regret":
        truth = open_advisor(board, table=options.truth)
        check_regret(advisor, truth, options.positions, options.seed)
    else:
        check_expected(advisor, options.games, options.seed)


if __name__ == "__main__":
    main()
