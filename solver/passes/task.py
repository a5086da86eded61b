"""What every kernel of a pass is given: its task, and working memory, as it cannot allocate."""

from typing import NamedTuple

import numpy as np

from tui2048.db.codecs.ribbon import workspace_size
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.bundles import bundle
from tui2048.solver.passes.bitmap import MAX_SHARD
from tui2048.solver.rules.moves import Rules
from tui2048.solver.rules.ranking import Ranking

BATCH = 256
"""How many positions have their successors made, ranked and looked up together, in the L1 cache."""
MAX_TASK = 32
"""The most shards in one call of a kernel: a few milliseconds, so that Ctrl-C is prompt."""
_MAX_SUCCESSORS = 12 * BATCH


@bundle
class Scratch(NamedTuple):
    """One thread's working memory."""

    ranks: Words
    packed: Words
    successors: Words
    other_successors: Words
    owners: Words
    """Which position, or which of its moves, each successor came from."""
    slid: Words
    points: Words
    choices: Words
    gaps: Floats
    successor_ranks: Words
    found: Floats
    totals: Floats
    numbers: Words
    """What a shard is about to encode."""
    ribbon: Words
    output: Words


@bundle
class Task(NamedTuple):
    """One call of a kernel: the shards of an age from `start` to before `end`."""

    rules: Rules
    ranking: Ranking
    age: int
    start: int
    end: int
    scratch: Scratch


def new_scratch() -> Scratch:
    def words(count: int) -> Words:
        return np.zeros(count, np.int64)

    return Scratch(
        ranks=words(MAX_SHARD),
        packed=words(MAX_SHARD),
        successors=words(_MAX_SUCCESSORS),
        other_successors=words(_MAX_SUCCESSORS),
        owners=words(_MAX_SUCCESSORS),
        slid=words(4 * BATCH),
        points=words(4 * BATCH),
        choices=words(BATCH),
        gaps=np.zeros(BATCH),
        successor_ranks=words(_MAX_SUCCESSORS),
        found=np.zeros(_MAX_SUCCESSORS),
        totals=np.zeros(4 * BATCH),
        numbers=words(2 * MAX_SHARD + 1),
        ribbon=words(workspace_size(2 * MAX_SHARD)),
        output=words(MAX_TASK * MAX_SHARD),
    )
