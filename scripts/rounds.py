"""What the scripts share that learn from one corridor after another."""

import argparse
import contextlib
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tui2048.db.support.sizes import parse_size
from tui2048.solver.build.build import build_table
from tui2048.solver.corridor.surprisal import Model
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.spec import TableSpec


def round_parser(script: str, purpose: str, budget: str, games: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=f"python -m scripts.{script}",
        description=f"{purpose} See docs/corridor.md.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument("--budget", type=parse_size, default=budget, help="of each round")
    parser.add_argument("--rounds", type=int, default=3, help="corridors to solve")
    parser.add_argument("--games", type=int, default=games, help="played side by side each round")
    parser.add_argument("--seed", type=int, default=2048, help="fixes the result")
    return parser


@contextlib.contextmanager
def home_beside(output: Path) -> Iterator[None]:
    """Keeps the rounds' tables out of the user's own home, for the rest of the process."""
    with tempfile.TemporaryDirectory(dir=output.parent) as home:
        os.environ["TUI2048_HOME"] = home
        yield


def solve_round(number: int, spec: TableSpec, model: Model) -> Table:
    """Builds over the last round's table."""
    info = build_table(spec, force=True, model=model)
    print(f"round {number}: {info.afterstates:,} afterstates, ≥{info.value:,.0f}", file=sys.stderr)
    return Table(info)
