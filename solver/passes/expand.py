"""Kernels that find what follows a set of positions."""

from tui2048.db.codecs.elias_fano import decode_keys, encode_keys
from tui2048.db.support.bits import Words, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.tables.sections import Section, note_shard, shard_start
from tui2048.solver.passes.bitmap import Bitmap, Shards, add_all, list_shard
from tui2048.solver.passes.task import BATCH, Scratch, Task
from tui2048.solver.rules.moves import Rules, empty_cells, slide_all
from tui2048.solver.rules.ranking import Ranking, rank_all, unrank_all


@inline
def slide_batch(rules: Rules, states: Words, scratch: Scratch, needs_points: bool) -> None:
    """Fill `slid`, and `points` if needed, at BATCH * move + state."""
    for index in range(len(states)):
        afterstates, points = slide_all(rules, states[index])
        for move in range(4):
            scratch.slid[BATCH * move + index] = afterstates[move]
            if needs_points:
                scratch.points[BATCH * move + index] = points[move]


@subroutine
def list_legal(states: Words, scratch: Scratch) -> int:
    """Put each legal move's afterstate in `successors`, and its place in `slid` in `owners`."""
    count = 0
    for move in range(4):
        for start in range(0, len(states), 64):
            first = BATCH * move + start
            legal = 0
            for bit in range(min(64, len(states) - start)):
                legal |= (
                    scratch.slid[unsigned(first + bit)] != states[unsigned(start + bit)]
                ) << bit
            while legal:
                owner = first + trailing_zeros(legal)
                legal &= legal - 1
                scratch.successors[unsigned(count)] = scratch.slid[unsigned(owner)]
                scratch.owners[unsigned(count)] = owner
                count += 1
    return count


@subroutine
def list_spawns(rules: Rules, afterstates: Words, scratch: Scratch) -> int:
    """Put each state with a new 2 in `successors`, and with a new 4 in `other_successors`."""
    count = 0
    for index in range(len(afterstates)):
        afterstate = afterstates[index]
        empty = empty_cells(rules, afterstate)
        while empty:
            cell = empty & -empty
            scratch.successors[unsigned(count)] = afterstate + cell
            scratch.other_successors[unsigned(count)] = afterstate + 2 * cell
            scratch.owners[unsigned(count)] = index
            empty ^= cell
            count += 1
    return count


@kernel
def add_positions(ranking: Ranking, age: int, packed: Words, ranks: Words, into: Bitmap) -> None:
    """Add packed positions to a set. `ranks` is working memory."""
    rank_all(ranking, age, packed, ranks)
    add_all(into, ranks[: len(packed)])


@inline
def shard_positions(task: Task, shards: Shards, shard: int) -> tuple[Words, Words]:
    """A shard's ranks and packed positions."""
    return _unranked(task, list_shard(shards, shard, task.scratch.ranks))


@inline
def stored_afterstates(task: Task, keys: Section, shard: int) -> tuple[Words, Words]:
    """A stored shard's ranks and afterstates."""
    start = shard_start(keys.directory, shard)
    return _unranked(task, decode_keys(keys.words, start, task.scratch.ranks))


@inline
def _unranked(task: Task, count: int) -> tuple[Words, Words]:
    ranks, packed = task.scratch.ranks[:count], task.scratch.packed[:count]
    unrank_all(task.ranking, task.age, ranks, packed)
    return ranks, packed


@kernel
def slide_states(task: Task, shards: Shards, afterstates: Bitmap) -> None:
    """Add the afterstate of every legal move."""
    scratch = task.scratch
    for shard in range(task.start, task.end):
        _, states = shard_positions(task, shards, shard)
        for start in range(0, len(states), BATCH):
            batch = states[start : start + BATCH]
            slide_batch(task.rules, batch, scratch, False)
            slid = scratch.successors[: list_legal(batch, scratch)]
            add_positions(task.ranking, task.age, slid, scratch.successor_ranks, afterstates)


@subroutine
def _add_spawns(task: Task, afterstates: Words, with_two: Bitmap, with_four: Bitmap) -> None:
    ranking, age, scratch = task.ranking, task.age, task.scratch
    for start in range(0, len(afterstates), BATCH):
        count = list_spawns(task.rules, afterstates[start : start + BATCH], scratch)
        ranks = scratch.successor_ranks
        add_positions(ranking, age + 2, scratch.successors[:count], ranks, with_two)
        add_positions(ranking, age + 4, scratch.other_successors[:count], ranks, with_four)


@kernel
def encode_and_spawn(
    task: Task, directory: Words, shards: Shards, with_two: Bitmap, with_four: Bitmap
) -> int:
    """Add the states that follow, and encode the keys; return the words of output."""
    output, used = task.scratch.output, 0
    for shard in range(task.start, task.end):
        ranks, afterstates = shard_positions(task, shards, shard)
        start, used = used, encode_keys(ranks, output, used)
        note_shard(directory[shard], ranks[0], output, start, used)
        _add_spawns(task, afterstates, with_two, with_four)
    return used


@kernel
def decode_and_spawn(task: Task, keys: Section, with_two: Bitmap, with_four: Bitmap) -> None:
    for shard in range(task.start, task.end):
        _, afterstates = stored_afterstates(task, keys, shard)
        _add_spawns(task, afterstates, with_two, with_four)
