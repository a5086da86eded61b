"""The forward pass: which afterstates each age has."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from tui2048.db.tables.sections import Draft, Section
from tui2048.solver.passes.bitmap import Bitmap, Shards
from tui2048.solver.passes.engine import Engine, member_count, shard_count
from tui2048.solver.passes.expand import encode_and_spawn, slide_states
from tui2048.solver.passes.filters import Filter, drop_won


class FoundAge(NamedTuple):
    age: int
    states: int
    afterstates: int
    keys: Draft


def forward(
    engine: Engine,
    first_age: int,
    keys_of: Callable[[int], Section],
    prune: Filter | None = None,
) -> Iterator[FoundAge]:
    """Yield every age from `first_age` until no game goes on, less what `prune` removes.

    To resume, it needs only `keys_of` the two ages before, which are empty for a fresh start.
    """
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
        engine.run(slide_states, age, shard_count(shards), shards, afterstates)
        engine.clear(states, age)

        shards, with_four = _filtered(engine, afterstates, age, prune), states
        keys = engine.encode(
            encode_and_spawn, age, shard_count(shards), shards, with_two, with_four
        )
        engine.clear(afterstates, age)
        states, with_two = with_two, with_four
        yield FoundAge(age, state_count, member_count(shards), keys)


def _filtered(engine: Engine, members: Bitmap, age: int, prune: Filter | None) -> Shards:
    spec, shards = engine.spec, engine.number(members, age)
    if spec.goal and age >= spec.goal:
        engine.run(drop_won, age, shard_count(shards), shards, spec.goal)
        shards = engine.number(members, age)
    if prune:
        engine.run(prune, age, shard_count(shards), shards)
        shards = engine.number(members, age)
    return shards
