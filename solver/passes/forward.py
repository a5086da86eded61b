"""The forward pass: which afterstates each age has."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from tui2048.db.tables.sections import Draft, Section
from tui2048.solver.corridor.surprise import Corridor
from tui2048.solver.passes.bitmap import Bitmap, Shards
from tui2048.solver.passes.engine import Engine, member_count, shard_count
from tui2048.solver.passes.expand import encode_and_spawn, slide_states
from tui2048.solver.passes.prune import drop_surprising, drop_won
from tui2048.solver.rules.moves import exponent_of


class FoundAge(NamedTuple):
    age: int
    states: int
    afterstates: int
    keys: Draft


def forward(
    engine: Engine,
    first_age: int,
    keys_of: Callable[[int], Section],
    corridor: Corridor | None = None,
) -> Iterator[FoundAge]:
    """Yield every age from `first_age` until no game goes on.

    To resume, it needs only `keys_of` the two ages before, which are empty for a fresh start.
    """
    game = engine.rules, engine.ranking
    states, with_two, afterstates = engine.new_set(), engine.new_set(), engine.new_set()
    engine.add_spawns(keys_of(first_age - 4), first_age - 4, with_two, states)
    engine.clear(with_two, first_age - 2)
    engine.add_spawns(keys_of(first_age - 2), first_age - 2, states, with_two)

    for age in range(first_age, engine.spec.last_age + 1, 2):
        engine.add_starts(states, age)
        shards = engine.number(states, age)
        state_count = member_count(shards)
        if not state_count and age > engine.last_start_age and not with_two.touched.any():
            return
        engine.run(slide_states, shard_count(shards), *game, age, states, shards, afterstates)
        engine.clear(states, age)

        shards, with_four = _kept(engine, afterstates, age, corridor), states
        keys = engine.encode(
            encode_and_spawn,
            shard_count(shards),
            *(*game, age, afterstates, shards, with_two, with_four),
        )
        engine.clear(afterstates, age)
        states, with_two = with_two, with_four
        yield FoundAge(age, state_count, member_count(shards), keys)


def _kept(engine: Engine, afterstates: Bitmap, age: int, corridor: Corridor | None) -> Shards:
    def drop(kernel: Callable[..., None], *rule: object) -> None:
        shards = engine.number(afterstates, age)
        engine.run(kernel, shard_count(shards), engine.ranking, age, afterstates, shards, *rule)

    goal = engine.spec.goal
    if goal and age >= goal:
        drop(drop_won, exponent_of(goal))
    if corridor:
        drop(drop_surprising, engine.rules, corridor)
    return engine.number(afterstates, age)
