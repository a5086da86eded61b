"""The filter that makes the forward pass keep a corridor."""

from collections.abc import Callable

from tui2048.db.support.jit import kernel
from tui2048.solver.corridor.surprisal import Model, surprisal
from tui2048.solver.passes.bitmap import Shards, remove_from_shard
from tui2048.solver.passes.expand import shard_positions
from tui2048.solver.passes.filters import Filter
from tui2048.solver.passes.task import Task


def corridor_filter(model: Model, threshold: Callable[[], int]) -> Filter:
    """Keeps the afterstates whose surprisal is at most the threshold of the moment."""
    return lambda task, shards: _drop_surprising(task, shards, model, threshold())


@kernel
def _drop_surprising(task: Task, shards: Shards, model: Model, threshold: int) -> None:
    for shard in range(task.start, task.end):
        ranks, afterstates = shard_positions(task, shards, shard)
        for index in range(len(ranks)):
            steps = surprisal(task.rules, model, task.age, afterstates[index], task.scratch.numbers)
            remove_from_shard(shards.members, ranks[index], steps > threshold)
