"""Kernels that find what follows a set of boards."""

from tui2048.db.codecs.elias_fano import decode_keys, encode_keys
from tui2048.db.support.bits import Words, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.tables.sections import Section, note_shard, shard_start
from tui2048.solver.passes.bitmap import Bitmap, Shards, add_all, list_shard
from tui2048.solver.passes.scratch import BATCH, Scratch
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
    """Put each board with a new 2 in `successors`, and with a new 4 in `other_successors`."""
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
def add_boards(ranking: Ranking, age: int, boards: Words, ranks: Words, into: Bitmap) -> None:
    """`ranks` is working memory."""
    rank_all(ranking, age, boards, ranks)
    add_all(into, ranks[: len(boards)])


@inline
def shard_boards(
    ranking: Ranking, age: int, members: Bitmap, shards: Shards, shard: int, scratch: Scratch
) -> tuple[Words, Words]:
    """A shard's ranks and boards."""
    ranks = scratch.ranks[: list_shard(members, shards, shard, scratch.ranks)]
    unrank_all(ranking, age, ranks, scratch.boards)
    return ranks, scratch.boards[: len(ranks)]


@inline
def stored_boards(
    ranking: Ranking, age: int, keys: Section, shard: int, scratch: Scratch
) -> tuple[Words, Words]:
    """A stored shard's ranks and boards."""
    count = decode_keys(keys.words, shard_start(keys.directory, shard), scratch.ranks)
    unrank_all(ranking, age, scratch.ranks[:count], scratch.boards)
    return scratch.ranks[:count], scratch.boards[:count]


@kernel
def slide_states(
    scratch: Scratch,
    first: int,
    last: int,
    rules: Rules,
    ranking: Ranking,
    age: int,
    states: Bitmap,
    shards: Shards,
    afterstates: Bitmap,
) -> None:
    for shard in range(first, last):
        _, boards = shard_boards(ranking, age, states, shards, shard, scratch)
        for start in range(0, len(boards), BATCH):
            slide_batch(rules, boards[start : start + BATCH], scratch, False)
            count = list_legal(boards[start : start + BATCH], scratch)
            add_boards(
                ranking, age, scratch.successors[:count], scratch.successor_ranks, afterstates
            )


@subroutine
def _add_spawns(
    rules: Rules,
    ranking: Ranking,
    age: int,
    afterstates: Words,
    with_two: Bitmap,
    with_four: Bitmap,
    scratch: Scratch,
) -> None:
    for start in range(0, len(afterstates), BATCH):
        count = list_spawns(rules, afterstates[start : start + BATCH], scratch)
        ranks = scratch.successor_ranks
        add_boards(ranking, age + 2, scratch.successors[:count], ranks, with_two)
        add_boards(ranking, age + 4, scratch.other_successors[:count], ranks, with_four)


@kernel
def encode_and_spawn(
    scratch: Scratch,
    first: int,
    last: int,
    rules: Rules,
    ranking: Ranking,
    age: int,
    afterstates: Bitmap,
    shards: Shards,
    with_two: Bitmap,
    with_four: Bitmap,
    directory: Words,
) -> int:
    """Add the states that follow, and encode the keys; return the words of output."""
    used = 0
    for shard in range(first, last):
        ranks, boards = shard_boards(ranking, age, afterstates, shards, shard, scratch)
        start, used = used, encode_keys(ranks, scratch.output, used)
        note_shard(directory[shard], ranks[0], scratch.output, start, used)
        _add_spawns(rules, ranking, age, boards, with_two, with_four, scratch)
    return used


@kernel
def decode_and_spawn(
    scratch: Scratch,
    first: int,
    last: int,
    rules: Rules,
    ranking: Ranking,
    age: int,
    keys: Section,
    with_two: Bitmap,
    with_four: Bitmap,
) -> None:
    for shard in range(first, last):
        _, boards = stored_boards(ranking, age, keys, shard, scratch)
        _add_spawns(rules, ranking, age, boards, with_two, with_four, scratch)
