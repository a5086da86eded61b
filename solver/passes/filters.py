"""Filters take out of an age the afterstates that a table does not follow further."""

from collections.abc import Callable

from tui2048.db.support.jit import kernel
from tui2048.solver.passes.bitmap import Shards, remove_from_shard
from tui2048.solver.passes.expand import shard_positions
from tui2048.solver.passes.task import Task
from tui2048.solver.rules.moves import has_made

Filter = Callable[[Task, Shards], None]
"""Removes afterstates from the task's shards. Several threads call it at once."""


@kernel
def drop_won(task: Task, shards: Shards, goal: int) -> None:
    for shard in range(task.start, task.end):
        ranks, afterstates = shard_positions(task, shards, shard)
        for index in range(len(ranks)):
            is_won = has_made(afterstates[index], goal)
            remove_from_shard(shards.members, ranks[index], is_won)
