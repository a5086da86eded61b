"""Train an estimator: `python -m tui2048.solver.estimator.train --help`."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.solver.estimator.calibration import calibrated, uncalibrated
from tui2048.solver.estimator.learning import horizon_for, learn_weights
from tui2048.solver.estimator.model import Estimator, save_estimator
from tui2048.solver.estimator.selfplay import play_games
from tui2048.solver.rules.board import Board

_MOST_WEIGHTS = 1 << 30


def train_estimator(
    board: Board,
    *,
    moves: int,
    weights: int,
    calibration_moves: int,
    seed: int,
    checkpoints: Path | None = None,
    report: Callable[[str], None] = lambda _line: None,
) -> Estimator:
    """Learn from `moves` greedy moves, then calibrate on `calibration_moves` searched ones."""
    if min(moves, weights, calibration_moves) < 1 or seed < 0:
        raise InputError("moves and weights must be at least 1, and the seed at least 0")
    if weights > _MOST_WEIGHTS:
        raise InputError(f"an estimator has at most {_MOST_WEIGHTS} weights")
    learned = learn_weights(board, moves, weights, seed, checkpoints, report)
    player = uncalibrated(board, learned, horizon_for(board))
    return calibrated(player, play_games(player, calibration_moves, seed, report))


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m tui2048.solver.estimator.train",
        description="Train an estimator. The defaults make the one that ships.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument("--board", default="4x3", help="its board")
    parser.add_argument("--moves", type=int, default=1_500_000_000, help="moves to learn from")
    parser.add_argument("--weights", type=int, default=14_000_000, help="a byte each")
    parser.add_argument("--calibration-moves", type=int, default=600_000, help="searched moves")
    parser.add_argument("--seed", type=int, default=2048, help="fixes the result")
    parser.add_argument("--checkpoints", type=Path, help="a folder to save in and resume from")
    options = parser.parse_args()
    if options.output.is_dir() or not options.output.parent.is_dir():
        parser.error(f"{options.output} is not a file in a folder that exists")
    try:
        estimator = train_estimator(
            Board.parse(options.board),
            moves=options.moves,
            weights=options.weights,
            calibration_moves=options.calibration_moves,
            seed=options.seed,
            checkpoints=options.checkpoints,
            report=lambda line: print(line, file=sys.stderr, flush=True),
        )
        save_estimator(estimator, options.output)
    except (Tui2048Error, OSError) as error:
        parser.exit(1, f"{error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "stopped\n")


if __name__ == "__main__":
    main()
