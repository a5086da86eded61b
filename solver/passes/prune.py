"""Takes out of an age the afterstates that a table does not follow further."""

from tui2048.db.support.jit import kernel
from tui2048.solver.corridor.surprise import Corridor, surprise
from tui2048.solver.passes.bitmap import Bitmap, Shards, remove_from_shard
from tui2048.solver.passes.expand import shard_boards
from tui2048.solver.passes.scratch import Scratch
from tui2048.solver.rules.moves import Rules, has_tile
from tui2048.solver.rules.ranking import Ranking


@kernel
def drop_won(
    scratch: Scratch,
    first: int,
    last: int,
    ranking: Ranking,
    age: int,
    afterstates: Bitmap,
    shards: Shards,
    goal_exponent: int,
) -> None:
    for shard in range(first, last):
        ranks, boards = shard_boards(ranking, age, afterstates, shards, shard, scratch)
        for index in range(len(ranks)):
            remove_from_shard(afterstates, ranks[index], has_tile(boards[index], goal_exponent))


@kernel
def drop_surprising(
    scratch: Scratch,
    first: int,
    last: int,
    ranking: Ranking,
    age: int,
    afterstates: Bitmap,
    shards: Shards,
    rules: Rules,
    corridor: Corridor,
) -> None:
    for shard in range(first, last):
        ranks, boards = shard_boards(ranking, age, afterstates, shards, shard, scratch)
        for index in range(len(ranks)):
            amount = surprise(rules, corridor.model, age, boards[index], scratch.numbers)
            remove_from_shard(afterstates, ranks[index], amount > corridor.width)
