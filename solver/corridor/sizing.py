"""What a corridor's table will take on disk, known from its forward pass alone."""

import math
from collections.abc import Callable, Iterable, Iterator

from tui2048.db.tables.sections import empty_section
from tui2048.solver.passes.engine import Engine
from tui2048.solver.passes.filters import Filter
from tui2048.solver.passes.forward import FoundAge, forward
from tui2048.solver.tables.spec import SpawnRule, TableSpec

_MANIFEST_BYTES = 1200
_BYTES_PER_AGE = 400  # Three index rows, statistics, and the headers of a first shard.
_MOVE_BITS = 2.4  # A state needs two bits at most, and the ribbon's slack.


def age_bytes(spec: TableSpec, found: FoundAge) -> float:
    """An upper bound on what the age takes in the finished table."""
    score_bits = spec.board.cells + 4 + (spec.spawn is SpawnRule.BEST)
    value_bits = (1 if spec.goal else score_bits) + spec.fraction_bits + 0.1
    bits = found.keys.bits + value_bits * found.afterstates + _MOVE_BITS * found.states
    manifest = _MANIFEST_BYTES if found.age == spec.first_age else 0
    return bits / 8 + _BYTES_PER_AGE + manifest


def within_budget(
    spec: TableSpec, ages: Iterable[FoundAge], used: float
) -> Iterator[tuple[FoundAge, float]]:
    """Each age with the bytes used so far, which are infinite at the one that passes the budget."""
    for found in ages:
        used += age_bytes(spec, found)
        if spec.budget and used > spec.budget:
            yield found, math.inf
            return
        yield found, used


def trial_size(engine: Engine, prune: Filter, on_age: Callable[[FoundAge], None]) -> float:
    ages = forward(engine, engine.spec.first_age, lambda _: empty_section(), prune)
    size = 0.0
    for found, used in within_budget(engine.spec, ages, 0.0):
        on_age(found)
        size = used
    return size
