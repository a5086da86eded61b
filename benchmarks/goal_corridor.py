"""How often the hints make 512 on 3x3, by a partial table for that, and by points beyond it."""

import argparse
import os
import tempfile

from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.simulate import mean_and_error, simulate
from tui2048.solver.build.build import build_table
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec

BOARD, GOAL = Board(3, 3), 512
BUDGETS = (2_000_000, 6_000_000)


def report(spec: TableSpec, games: int) -> None:
    outcomes = simulate(TableAdvisor(BOARD, GOAL, [build_table(spec)]), games, seed=1)
    raw, adjusted = map(mean_and_error, (outcomes.scores, outcomes.scores - outcomes.lucks))
    print("{:26} {:.1%} ± {:.2%}; without luck {:.1%} ± {:.2%}".format(spec.name, *raw, *adjusted))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=10_000)
    games = parser.parse_args().games
    with tempfile.TemporaryDirectory() as home:
        os.environ["TUI2048_HOME"] = home
        build_table(TableSpec(BOARD))
        for budget in BUDGETS:
            for is_swept in (False, True):
                report(TableSpec(BOARD, GOAL, budget=budget, is_swept=is_swept), games)


if __name__ == "__main__":
    main()
