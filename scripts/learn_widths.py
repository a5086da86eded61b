"""Learn how wide a corridor should be at each age: `python -m scripts.learn_widths --help`.

Each round solves a corridor, and has a wider table, the teacher, judge its games. Room then moves
to the ages that lose most for their size.
"""

import numpy as np

from scripts.population import RESIGNS, play_population
from scripts.rounds import home_beside, round_parser, solve_round
from tui2048.db.support.bits import Floats, Words
from tui2048.solver.corridor.files import save_widths
from tui2048.solver.corridor.model import shipped_model
from tui2048.solver.corridor.units import STEPS_PER_BIT
from tui2048.solver.rules.arrays import slide_states
from tui2048.solver.rules.moves import ages_of
from tui2048.solver.tables.catalog import table_named
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.spec import TableSpec
from tui2048.solver.tables.stats import read_tallies

_AHEAD, _BEHIND = 16, 40
"""In half ages. A loss comes mostly from a lack of room just after it."""
_BITS_PER_DOUBLING = 0.6
"""An age that loses twice as much as others, for its size, gets this much wider."""
_MOST_BITS = 1.25
"""In one round. An age that is too narrow loses suddenly, and not by degrees."""


def losses_by_age(table: Table, teacher: Table, games: int, rng: np.random.Generator) -> Floats:
    """By half the age: a game's mean regret by the teacher's values."""
    board = table.spec.board
    losses, last_turn = np.zeros(board.max_age // 2 + 1), np.zeros(board.max_age // 2 + 1)

    def move(states: Words) -> Words:
        bounds, missing = table.probe(states)
        values, unknown = teacher.probe(states)
        played = np.arange(len(states)), bounds.argmax(axis=1)
        has_left = missing[played] != 0
        regrets = values.max(axis=1) - np.where(has_left, bounds[played], values[played])
        regrets[(unknown[played] != 0) & ~has_left] = 0
        last_turn[:] = np.bincount(ages_of(states) // 2, regrets, len(losses))
        return np.where(has_left, RESIGNS, slide_states(board, states)[0][played])

    for _, survival in play_population(board, games, rng, move):
        losses += survival * last_turn / games
    return losses


def _smoothed(by_age: Floats) -> Floats:
    weights = np.interp(np.arange(_AHEAD + _BEHIND + 1), [0, _AHEAD, _AHEAD + _BEHIND], [0, 1, 0])
    return np.convolve(by_age, weights / weights.sum())[_AHEAD : _AHEAD + len(by_age)]


def widening(table: Table, losses: Floats) -> Words:
    """In steps, by half the age."""
    sizes = np.ones(len(losses))
    sizes[np.array(table.info.ages) // 2] += read_tallies(table.info)["afterstates"]
    if not losses.any():
        return np.zeros(len(losses), np.int64)
    need = _smoothed(losses) / _smoothed(sizes) / (losses.sum() / sizes.sum())
    bits = np.clip(_BITS_PER_DOUBLING * np.log2(need + 1e-9), -_MOST_BITS, _MOST_BITS)
    return np.rint(STEPS_PER_BIT * bits).astype(np.int64)


def learn_widths(
    teacher: Table,
    *,
    budget: int,
    rounds: int,
    games: int,
    seed: int,
) -> Words:
    """Each round builds over the table for `budget` in the program's home."""
    rng, spec = np.random.default_rng(seed), TableSpec(teacher.spec.board, budget=budget)
    model = shipped_model(spec)
    widths = np.zeros_like(model.widths)
    for number in range(1, rounds + 1):
        table = solve_round(number, spec, model._replace(widths=widths))
        widths = widths + widening(table, losses_by_age(table, teacher, games, rng))
    return widths


def main() -> None:
    purpose = "Learn how wide a corridor should be at each age."
    parser = round_parser("learn_widths", purpose, budget="700MB", games=3000)
    parser.add_argument("--teacher", default="4x3-corridor5gb", help="a wider table, for points")
    options = parser.parse_args()
    teacher = Table(table_named(options.teacher))
    with home_beside(options.output):
        widths = learn_widths(
            teacher,
            budget=options.budget,
            rounds=options.rounds,
            games=options.games,
            seed=options.seed,
        )
    save_widths(widths, options.output)


if __name__ == "__main__":
    main()
