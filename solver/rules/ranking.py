"""Numbers the positions of an age densely, so that a set of them can be a bitmap.

Rows with the same tile sum form a class, and have an index within it. Of a position's reflections,
the one that is ranked has the heavier outer row on top, and that row the way round with the lower
index. Positions are then ordered by top row, bottom row's class, middle row and bottom row. Every
rank is under 2**32. Sums and ages are halved wherever they index an array.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Counts, Words, choose, unlikely, unsigned
from tui2048.db.support.bundles import bundle
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ROW
from tui2048.solver.rules.symmetry import greatest_symmetry

# A view is a row, << 1, and | 1 if it is seen in the mirror. These are the facts about each.
_CLASS, _INDEX, _CLASS_SIZE, _SUM = range(4)
_CLASS_ROOM = 128  # No class has more than 66 rows.
_MIRRORED, _SYMMETRIC = 1, 2
_RECIPROCAL_BITS = 24


@bundle
class Ranking(NamedTuple):
    facts: NDArray[np.uint16]
    """Four facts for each view: its class, its index, its class's size and half its tile sum."""
    precedence: NDArray[np.int32]
    """For each row, the priority of its better view as the top row, << 2, and the two flags."""
    rows: Words
    """The packed rows, by class and index."""
    sums: Words
    """Half the tile sum of each class's rows."""
    sizes: Words
    """How many rows each class has."""
    reciprocals: Words
    """For each class, the factor that divides by its size with a multiplication."""
    class_of_sum: Words
    pairs_before: Counts
    """How many pairs of middle and bottom rows have a lighter bottom, by [their sum, class]."""
    ranks_before: Counts
    """How many ranks have a lighter top row, by [age, class]."""
    middle_mask: int
    """The middle row's mask.

    It is 0 on boards with two rows, which are ranked as having an empty row between.
    """
    bottom_shift: int
    is_square: bool
    """Whether the board is square.

    If so, positions are first turned, to settle which sides are the rows.
    """


@functools.cache
def ranking_for(board: Board) -> Ranking:
    rows, mirrors, row_sums = _possible_rows(board)
    leads = rows >= mirrors
    sums, firsts, classes, sizes = np.unique(
        row_sums, return_index=True, return_inverse=True, return_counts=True
    )
    indices = np.arange(len(rows)) - firsts[classes]
    facts = np.zeros((16**board.width, 2, 4), np.uint16)
    facts[rows, 0] = facts[mirrors, 1] = np.stack([classes, indices, sizes[classes], row_sums], 1)
    priorities = (classes * _CLASS_ROOM + _CLASS_ROOM - 1 - indices)[leads] << 2
    precedence = np.zeros(16**board.width, np.int32)
    precedence[mirrors[leads]] = priorities | _MIRRORED
    precedence[rows[leads]] = priorities | _SYMMETRIC * (rows == mirrors)[leads]
    rows_by_class = np.zeros(len(sums) * _CLASS_ROOM, np.int64)
    rows_by_class[classes * _CLASS_ROOM + indices] = rows

    ages = board.max_age // 2 + 1
    class_of_sum, middle_sizes = np.zeros((2, ages), np.int64)
    class_of_sum[sums] = np.arange(len(sums))
    middle_sizes[sums] = sizes if board.height == 3 else sums == 0
    pairs_before = np.zeros((ages, len(sums) + 1), np.uint32)
    ranks_before = np.zeros((ages, len(sums) + 1), np.uint32)
    lead_counts = np.bincount(classes[leads])
    _count_ranks(sums, sizes, lead_counts, middle_sizes, pairs_before, ranks_before)
    return Ranking(
        facts=facts.ravel(),
        precedence=precedence,
        rows=rows_by_class,
        sums=sums,
        sizes=sizes,
        reciprocals=(1 << _RECIPROCAL_BITS) // sizes + 1,
        class_of_sum=class_of_sum,
        pairs_before=pairs_before,
        ranks_before=ranks_before,
        middle_mask=ROW if board.height == 3 else 0,
        bottom_shift=16 * (board.height - 1),
        is_square=board.width == board.height,
    )


def _possible_rows(board: Board) -> tuple[Words, Words, Words]:
    """Each row that fits the board's largest age, its mirror image and half its sum, in order.

    Within a class, rows that are not less than their mirror image come first.
    """
    shifts = 4 * np.arange(board.width)
    rows = np.arange(16**board.width)
    cells = rows[:, None] >> shifts & 15
    mirrors = cells @ (1 << shifts[::-1])
    sums = (1 << cells >> 1).sum(axis=1)
    order = np.lexsort((rows, rows < mirrors, sums))
    order = order[sums[order] <= board.max_age // 2]
    return rows[order], mirrors[order], sums[order]


@kernel
def _count_ranks(
    sums: Words,
    sizes: Words,
    lead_counts: Words,
    middle_sizes: Words,
    pairs_before: Counts,
    ranks_before: Counts,
) -> None:
    for total in range(len(pairs_before)):
        pairs = ranks = 0
        for row_class in range(len(sums)):
            rest = total - sums[row_class]
            if rest >= 0:
                pairs += sizes[row_class] * middle_sizes[rest]
            pairs_before[total, row_class + 1] = pairs
            if rest >= 0:
                ranks += lead_counts[row_class] * pairs_before[rest, row_class + 1]
            ranks_before[total, row_class + 1] = ranks


def rank_limit(ranking: Ranking, age: int) -> int:
    """A number that every rank of this age is below."""
    ages = ranking.ranks_before
    return int(ages[age // 2, -1]) if 0 <= age // 2 < len(ages) else 0


@inline
def _fact(ranking: Ranking, view: int, fact: int) -> int:
    return int(np.int64(ranking.facts[unsigned(4 * view + fact)]))


@inline
def _rank_of_views(ranking: Ranking, age: int, top: int, middle: int, bottom: int) -> int:
    top_class = _fact(ranking, top, _CLASS)
    pairs_before = ranking.pairs_before[unsigned((age >> 1) - _fact(ranking, top, _SUM))]
    return int(
        np.int64(ranking.ranks_before[unsigned(age >> 1), top_class])
        + _fact(ranking, top, _INDEX) * np.int64(pairs_before[top_class + 1])
        + np.int64(pairs_before[_fact(ranking, bottom, _CLASS)])
        + _fact(ranking, middle, _INDEX) * _fact(ranking, bottom, _CLASS_SIZE)
        + _fact(ranking, bottom, _INDEX)
    )


@inline
def _rows_of(ranking: Ranking, packed: int) -> tuple[int, int, int]:
    return packed & ROW, packed >> 16 & ranking.middle_mask, packed >> (ranking.bottom_shift & 63)


@inline
def _priority(ranking: Ranking, view: int) -> int:
    return (_fact(ranking, view, _CLASS) + 1) * _CLASS_ROOM - 1 - _fact(ranking, view, _INDEX)


@inline
def _views_of_tied(ranking: Ranking, packed: int) -> tuple[int, int, int]:
    """The views of the rows to rank, where no one reflection has the best top row.

    The middle row decides, then the bottom.
    """
    upper, middle, lower = _rows_of(ranking, packed)
    best, views = -1, (0, 0, 0)
    for reflection in range(4):
        top, bottom = (lower, upper) if reflection & 2 else (upper, lower)
        seen = (
            2 * top + (reflection & 1),
            2 * middle + (reflection & 1),
            2 * bottom + (reflection & 1),
        )
        priority = _priority(ranking, seen[0]) << 36 | _priority(ranking, seen[1]) << 18
        priority |= _priority(ranking, seen[2])
        if priority > best:
            best, views = priority, seen
    return views


@inline
def _rank_of_turned(ranking: Ranking, age: int, packed: int) -> int:
    top, middle, bottom = _rows_of(ranking, packed)
    upper, lower = ranking.precedence[top], ranking.precedence[unsigned(bottom)]
    priority = max(upper, lower)
    if unlikely((upper ^ lower < 4) | (priority & _SYMMETRIC != 0)):
        top, middle, bottom = _views_of_tied(ranking, packed)
    else:
        top, bottom = choose(lower > upper, bottom, top), choose(lower > upper, top, bottom)
        mirror = priority & _MIRRORED
        top, middle, bottom = 2 * top + mirror, 2 * middle + mirror, 2 * bottom + mirror
    return _rank_of_views(ranking, age, top, middle, bottom)


@inline
def _orient(ranking: Ranking, packed: int) -> int:
    """Settle which sides of a position on a square board are the rows."""
    return greatest_symmetry((ranking.bottom_shift >> 4) + 1, packed)


@subroutine
def rank_of(ranking: Ranking, age: int, packed: int) -> int:
    """A position's rank, which is the same for all of its rotations and reflections."""
    turned = _orient(ranking, packed) if ranking.is_square else packed
    return _rank_of_turned(ranking, age, turned)


@subroutine
def rank_all(ranking: Ranking, age: int, packed: Words, ranks: Words) -> None:
    if ranking.is_square:  # In a loop of its own, turning becomes vector instructions.
        for index in range(len(packed)):
            ranks[index] = _orient(ranking, packed[index])
        packed = ranks[: len(packed)]
    for index in range(len(packed)):
        ranks[index] = _rank_of_turned(ranking, age, packed[index])


@inline
def _last_at_most(counts: Counts, length: int, limit: int) -> int:
    found = 0
    while length > 1:
        half = length >> 1
        found += half * (counts[unsigned(found + half)] <= limit)
        length -= half
    return found


@inline
def _row(ranking: Ranking, row_class: int, index: int) -> int:
    return int(ranking.rows[unsigned(row_class * _CLASS_ROOM + index)])


@inline
def _find_top(ranking: Ranking, age: int, rank: int) -> tuple[int, int, int, int]:
    """A rank's top row, that row's class, and the span of ranks that share the row."""
    before = ranking.ranks_before[age >> 1]
    top_class = _last_at_most(before, len(ranking.sums), rank)
    span = np.int64(ranking.pairs_before[(age >> 1) - ranking.sums[top_class], top_class + 1])
    index = (rank - np.int64(before[top_class])) // span
    start = np.int64(before[top_class]) + index * span
    return _row(ranking, top_class, int(index)), top_class, int(start), int(start + span)


@inline
def _find_block(ranking: Ranking, age: int, top_class: int, offset: int) -> tuple[int, ...]:
    """The lower rows' classes for an offset under a top row, and the offsets that share them."""
    rest = (age >> 1) - ranking.sums[top_class]
    before = ranking.pairs_before[rest]
    bottom_class = _last_at_most(before, top_class + 1, offset)
    middle_class = ranking.class_of_sum[rest - ranking.sums[bottom_class]]
    start, end = np.int64(before[bottom_class]), np.int64(before[bottom_class + 1])
    return middle_class, bottom_class, int(start), int(end)


@inline
def _lower_rows(ranking: Ranking, middle_class: int, bottom_class: int, offset: int) -> int:
    middle = offset * ranking.reciprocals[unsigned(bottom_class)] >> _RECIPROCAL_BITS
    bottom = _row(ranking, bottom_class, offset - middle * ranking.sizes[unsigned(bottom_class)])
    return _row(ranking, middle_class, middle) << 16 | bottom << (ranking.bottom_shift & 63)


@subroutine
def unrank(ranking: Ranking, age: int, rank: int) -> int:
    """The packed position that a rank stands for."""
    top, top_class, top_start, _ = _find_top(ranking, age, rank)
    middle_class, bottom_class, start, _ = _find_block(ranking, age, top_class, rank - top_start)
    return top | _lower_rows(ranking, middle_class, bottom_class, rank - top_start - start)


@subroutine
def unrank_all(ranking: Ranking, age: int, ranks: Words, packed: Words) -> None:
    """`unrank` for increasing ranks, whose neighbours share most of the work."""
    top = top_class = top_start = top_end = done = 0
    while done < len(ranks):
        if ranks[done] >= top_end:
            top, top_class, top_start, top_end = _find_top(ranking, age, ranks[done])
        block = _find_block(ranking, age, top_class, ranks[done] - top_start)
        middle_class, bottom_class, start, end = block
        while done < len(ranks) and ranks[unsigned(done)] < top_start + end:
            offset = ranks[unsigned(done)] - top_start - start
            lower_rows = _lower_rows(ranking, middle_class, bottom_class, offset)
            packed[unsigned(done)] = top | lower_rows
            done += 1
