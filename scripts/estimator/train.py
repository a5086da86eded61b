"""Train an estimator: `python -m scripts.estimator.train --help`."""

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from scripts.estimator.calibration import calibrated
from scripts.estimator.learning import learn_network, quantised
from scripts.estimator.samples import SamplePool, Samples, find_ceilings, joined, load_samples
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.support.files import replacing
from tui2048.solver.estimator.model import EXPERTS, FORMAT_VERSION, Estimator, Expert
from tui2048.solver.estimator.search import MAX_DEPTH
from tui2048.solver.rules.board import Board

_MOST_EMBEDDINGS = 1 << 24
_CALIBRATION_STATES = 8_000
_SHARES = (0.25, 0.42, 0.33)
"""Each expert's share of the draws and embeddings. Most games end in the second one's ages."""


def train_estimator(
    board: Board,
    *samples: Samples,
    draws: int,
    embeddings: int,
    seed: int,
    report: Callable[[str], None] = lambda _line: None,
) -> Estimator:
    """Learn from so many draws of all the samples. Each set is sorted by age."""
    if draws < 1000 or not 1 <= embeddings <= _MOST_EMBEDDINGS or seed < 0:
        raise InputError(
            f"training takes at least 1000 draws, from 1 to {_MOST_EMBEDDINGS} embeddings, "
            "and a seed of at least 0"
        )
    experts = (
        train_expert(board, samples, number, draws, embeddings, seed, report)
        for number in range(EXPERTS)
    )
    return Estimator(tuple(experts))


def train_expert(
    board: Board,
    samples: Sequence[Samples],
    number: int,
    draws: int,
    embeddings: int,
    seed: int,
    report: Callable[[str], None],
) -> Expert:
    """Trains one expert on its own ages. A few samples are kept back for calibration."""
    limits = (0, board.max_tile // 4, board.max_tile // 2, board.max_age + 2)
    # A search goes on a little past the last age that it starts from.
    ages = range(limits[number], limits[number + 1] + 2 * MAX_DEPTH)
    own = joined([part.of_ages(ages) for part in samples])
    rng, ceilings = np.random.default_rng([seed, number]), find_ceilings(board, own)
    pool = SamplePool(own, ceilings, rng)
    kept_back = pool.set_aside(min(_CALIBRATION_STATES, len(own.states) // 10))
    draws, embeddings = (math.ceil(_SHARES[number] * total) for total in (draws, embeddings))
    network = learn_network(
        board, pool, ceilings, draws, embeddings, rng, lambda line: report(f"{number + 1}: {line}")
    )
    return calibrated(Expert(limits[number], quantised(network), ceilings, 1.0), kept_back)


def save_estimator(estimator: Estimator, path: Path) -> None:
    """The same estimator always gives the same bytes."""
    with replacing(path) as file:
        np.savez(file, version=FORMAT_VERSION, **estimator.arrays)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m scripts.estimator.train",
        description="Train an estimator on true values. The defaults make the one that ships.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("states", type=Path, help="a .npy file of packed states, sorted by age")
    parser.add_argument("values", type=Path, help="a .npy file of their true move values")
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument(
        "--more", type=Path, nargs=2, metavar=("STATES", "VALUES"), help="a second set of samples"
    )
    parser.add_argument("--board", default="4x3", help="its board")
    parser.add_argument("--draws", type=int, default=600_000_000, help="states to learn from")
    parser.add_argument("--embeddings", type=int, default=440_000, help="66 bytes each")
    parser.add_argument("--seed", type=int, default=2048, help="fixes the result")
    options = parser.parse_args()
    if options.output.is_dir() or not options.output.parent.is_dir():
        parser.error(f"{options.output} is not a file in a folder that exists")
    try:
        estimator = train_estimator(
            Board.parse(options.board),
            load_samples(options.states, options.values),
            *([load_samples(*options.more)] if options.more else []),
            draws=options.draws,
            embeddings=options.embeddings,
            seed=options.seed,
            report=lambda line: print(line, file=sys.stderr, flush=True),
        )
        save_estimator(estimator, options.output)
    except (Tui2048Error, OSError) as error:
        parser.exit(1, f"{error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "stopped\n")


if __name__ == "__main__":
    main()
