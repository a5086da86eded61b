"""Numbers the boards of an age densely, so that a set of them can be a bitmap.

Rows with the same tile sum form a class, and have an index within it. Of a board's reflections,
the one that counts has the heavier outer row on top, and that row the way round with the lower
index. Boards are then ordered by top row, bottom row's class, middle row and bottom row. Every
rank is under 2**32. Sums and ages are halved wherever they index an array.
"""

import functools
from typing import NamedTuple

import numpy as np

from tui2048.db.bits import Counts, Words, unsigned
from tui2048.db.jit import inline, kernel, subroutine
from tui2048.solver.board import Board
from tui2048.solver.moves import ROW

_INDEX_BITS = 7  # No class has more than 66 rows.
_INDEX = (1 << _INDEX_BITS) - 1
_CODE_BITS = 18
_CODE = (1 << _CODE_BITS) - 1


class Ranking(NamedTuple):
    codes: Words
    """By row: its code, and its mirror image's << 32. Heavier, then lower index, is larger."""
    rows: Words
    """By code."""
    sums: Words
    """By class."""
    sizes: Words
    """By class."""
    class_of_sum: Words
    pairs_before: Counts
    """By [sum of middle and bottom, class]: pairs of those rows whose bottom is lighter."""
    boards_before: Counts
    """By [age, class]: ranks whose top row is lighter."""
    middle_mask: int
    """0 on boards with two rows, which are ranked as having an empty row between."""
    bottom_shift: int
    is_square: bool
    """On 2x2 and 3x3, the transposed board competes as well."""


@functools.cache
def ranking_for(board: Board) -> Ranking:
    rows, mirrors, row_sums = _possible_rows(board)
    leads = rows >= mirrors
    order = np.lexsort((rows, ~leads, row_sums))
    rows, mirrors, leads = rows[order], mirrors[order], leads[order]
    sums, firsts, classes, sizes = np.unique(
        row_sums[order], return_index=True, return_inverse=True, return_counts=True
    )
    row_codes = classes << _INDEX_BITS | _INDEX - (np.arange(len(rows)) - firsts[classes])
    codes = np.zeros(ROW + 1, np.int64)
    codes[rows] = row_codes
    codes[rows] |= codes[mirrors] << 32
    rows_by_code = np.zeros(len(sums) << _INDEX_BITS, np.int64)
    rows_by_code[row_codes] = rows

    ages = board.max_age // 2 + 1
    class_of_sum, middle_sizes = np.zeros((2, ages), np.int64)
    class_of_sum[sums] = np.arange(len(sums))
    middle_sizes[sums] = sizes if board.height == 3 else sums == 0
    pairs_before = np.zeros((ages, len(sums) + 1), np.uint32)
    boards_before = np.zeros((ages, len(sums) + 1), np.uint32)
    lead_counts = np.bincount(classes[leads])
    _count_boards(sums, sizes, lead_counts, middle_sizes, pairs_before, boards_before)
    return Ranking(
        *(codes, rows_by_code, sums, sizes, class_of_sum, pairs_before, boards_before),
        middle_mask=ROW if board.height == 3 else 0,
        bottom_shift=16 * (board.height - 1),
        is_square=board.width == board.height,
    )


def _possible_rows(board: Board) -> tuple[Words, Words, Words]:
    """Each row that fits the board's largest age, its mirror image, and half its sum."""
    shifts = 4 * np.arange(board.width)
    rows = np.arange(16**board.width)
    cells = rows[:, None] >> shifts & 15
    sums = (1 << cells >> 1).sum(axis=1)
    fits = sums <= board.max_age // 2
    return rows[fits], cells[fits] @ (1 << shifts[::-1]), sums[fits]


@kernel
def _count_boards(
    sums: Words,
    sizes: Words,
    lead_counts: Words,
    middle_sizes: Words,
    pairs_before: Counts,
    boards_before: Counts,
) -> None:
    for total in range(len(pairs_before)):
        pairs = boards = 0
        for row_class in range(len(sums)):
            rest = total - sums[row_class]
            if rest >= 0:
                pairs += sizes[row_class] * middle_sizes[rest]
            pairs_before[total, row_class + 1] = pairs
            if rest >= 0:
                boards += lead_counts[row_class] * pairs_before[rest, row_class + 1]
            boards_before[total, row_class + 1] = boards


def rank_limit(ranking: Ranking, age: int) -> int:
    """Every rank of this age is below this."""
    return int(ranking.boards_before[age // 2, -1]) if age // 2 < len(ranking.boards_before) else 0


@inline
def _best_reflection(ranking: Ranking, board: int) -> int:
    """The codes of the top, middle and bottom row of the reflection that counts."""
    top = ranking.codes[board & ROW]
    middle = ranking.codes[board >> 16 & ranking.middle_mask & ROW]
    bottom = ranking.codes[board >> ranking.bottom_shift & ROW]
    plain = _join(top & _CODE, middle & _CODE, bottom & _CODE)
    return max(plain, _join(top >> 32, middle >> 32, bottom >> 32))


@inline
def _join(outer: int, middle: int, other_outer: int) -> int:
    top, bottom = max(outer, other_outer), min(outer, other_outer)
    return top << 2 * _CODE_BITS | middle << _CODE_BITS | bottom


@inline
def _transpose(board: int) -> int:
    near, far = 0x0000_0F00_00F0, 0x0000_0000_0F00  # Cells one and two steps above the diagonal.
    swapped = (board & near) << 12 | board >> 12 & near | (board & far) << 24 | board >> 24 & far
    return board & 0x0F00_00F0_000F | swapped


@inline
def rank_of(ranking: Ranking, age: int, board: int) -> int:
    """The same for all of a board's rotations and reflections."""
    codes = _best_reflection(ranking, board)
    if ranking.is_square:
        codes = max(codes, _best_reflection(ranking, _transpose(board)))
    top_class = unsigned(codes >> 2 * _CODE_BITS + _INDEX_BITS)
    bottom_class = unsigned((codes & _CODE) >> _INDEX_BITS)
    indices = ~codes
    rest = unsigned((age >> 1) - ranking.sums[top_class])
    under_each_top = np.int64(ranking.pairs_before[rest, unsigned(np.int64(top_class) + 1)])
    return int(
        np.int64(ranking.boards_before[unsigned(age >> 1), top_class])
        + (indices >> 2 * _CODE_BITS & _INDEX) * under_each_top
        + np.int64(ranking.pairs_before[rest, bottom_class])
        + (indices >> _CODE_BITS & _INDEX) * ranking.sizes[bottom_class]
        + (indices & _INDEX)
    )


@subroutine
def rank_all(ranking: Ranking, age: int, boards: Words, ranks: Words) -> None:
    for index in range(len(boards)):
        ranks[index] = rank_of(ranking, age, boards[index])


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
    return int(ranking.rows[unsigned((row_class << _INDEX_BITS) + _INDEX - index)])


@inline
def _find_top(ranking: Ranking, age: int, rank: int) -> tuple[int, int, int, int]:
    """A rank's top row, that row's class, and the span of ranks that share the row."""
    before = ranking.boards_before[age >> 1]
    top_class = _last_at_most(before, len(ranking.sums), rank)
    span = np.int64(ranking.pairs_before[(age >> 1) - ranking.sums[top_class], top_class + 1])
    index = (rank - np.int64(before[top_class])) // span
    start = np.int64(before[top_class]) + index * span
    return _row(ranking, top_class, int(index)), top_class, int(start), int(start + span)


@subroutine
def unrank_all(ranking: Ranking, age: int, ranks: Words, boards: Words) -> None:
    """The board for each of some increasing ranks. Neighbours share most of the work."""
    top = top_class = top_start = top_end = done = 0
    while done < len(ranks):
        if ranks[done] >= top_end:
            top, top_class, top_start, top_end = _find_top(ranking, age, ranks[done])
        rest = (age >> 1) - ranking.sums[top_class]
        before = ranking.pairs_before[rest]
        bottom_class = _last_at_most(before, top_class + 1, ranks[done] - top_start)
        middle_class = ranking.class_of_sum[rest - ranking.sums[bottom_class]]
        start = top_start + np.int64(before[bottom_class])
        end = top_start + np.int64(before[bottom_class + 1])
        bottoms = ranking.sizes[bottom_class]
        reciprocal = (1 << 24) // bottoms + 1
        while done < len(ranks) and ranks[unsigned(done)] < end:
            offset = ranks[unsigned(done)] - start
            middle = offset * reciprocal >> 24
            bottom = _row(ranking, bottom_class, offset - middle * bottoms)
            lower_rows = _row(ranking, middle_class, middle) << 16 | bottom << ranking.bottom_shift
            boards[unsigned(done)] = top | lower_rows
            done += 1
