"""Gives each pattern a rank, so that a set of patterns is a bitmap.

A family is the patterns with one mask and one weight, and its ranks are consecutive. A pattern is
first reflected so that its mask is the chosen one of the mask's reflections. That depends on the
large tiles alone, so a spawn never changes it.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Counts, Words, popcount, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ROW
from tui2048.solver.rules.patterns import LARGE
from tui2048.solver.sweep.patterns import DOUBLED, mask_of, weight_of

MASKS = 1 << 12
WEIGHTS = 12 * 8 + 3
"""The number of weights. Twelve 16s and a spawned 4 weigh one less than this."""
WORD_RANKS = 32
"""A bitmap's word has a bit for each of this many ranks. Its upper half counts all earlier bits."""
_CODES = LARGE**4  # A row's code is its small tiles, as the digits of a number.

FAMILY = np.dtype(
    [
        ("first_rank", np.int64),
        ("top_ranks", np.int32),  # Where the top and the middle row look in `Numbering.ranks`.
        ("middle_ranks", np.int32),
        ("mirror", np.int32),  # Where every row looks in `Numbering.rows`.
        ("mask", np.int16),  # After the reflection.
        ("top", np.uint8),  # The shift that gives each row after the reflection.
        ("middle", np.uint8),
        ("bottom", np.uint8),
    ],
    align=True,
)


class Numbering(NamedTuple):
    families: NDArray[np.void]
    """Each family's record, by weight * MASKS + mask. A mask's reflections share their ranks."""
    rows: Counts
    """An entry for each row, then for each mirrored row.

    Each is: code | rank among the codes of its weight << 10 | weight * _CODES << 16.
    """
    ranks: Counts
    """How many patterns have a lower code in a row.

    It is indexed by the small cells in later rows, the weight of this row and those, and the code.
    """
    sizes: Words
    tails: Counts
    """Every middle and bottom row, by mask and then weight, in the order of their ranks."""
    tail_starts: Words
    """Where each run of `tails` starts, by the mask of its two rows and their weight."""
    heads: Words
    """Each row | its weight << 16, by the row's mask and its code."""
    width: int
    cells: int
    rank_count: int


@functools.cache
def numbering_for(board: Board) -> Numbering:
    digits = np.arange(_CODES)[:, None] // LARGE ** np.arange(4) % LARGE
    code_weights = (1 << digits >> 1).sum(axis=1)
    sizes = family_sizes()
    ranks = _row_ranks(sizes, code_weights)
    heads = _rows_by_code(digits) | code_weights << 16
    families, rank_count = _families(board, sizes)
    rows = _row_entries(board.width, code_weights, ranks[0, code_weights, np.arange(_CODES)])
    tails, tail_starts = _tails(board, heads)
    return Numbering(
        families,
        rows,
        ranks.ravel(),
        sizes,
        tails,
        tail_starts,
        heads,
        board.width,
        board.cells,
        rank_count,
    )


@functools.cache
def chosen_masks(board: Board, tiles: int) -> Words:
    """The masks that families with so many large tiles have."""
    masks = np.unique(_reflected_masks(board)[1])
    chosen: Words = masks[np.bitwise_count(masks) == tiles]
    return chosen


def family_sizes() -> Words:
    """How many patterns a family has, by its number of small cells and its weight."""
    tile_weights = 1 << np.arange(LARGE) >> 1
    sizes = np.zeros((13, WEIGHTS), np.int64)
    sizes[0, 0] = 1
    for cells in range(1, len(sizes)):
        sizes[cells] = np.convolve(sizes[cells - 1], np.bincount(tile_weights))[:WEIGHTS]
    return sizes


def _row_ranks(sizes: Words, code_weights: Words) -> Counts:
    weight_left = np.arange(WEIGHTS)[:, None] - code_weights
    endings = np.where(weight_left >= 0, sizes[:9, weight_left], 0)
    ranks: Counts = (endings.cumsum(axis=2) - endings).astype(np.uint32)
    return ranks


def _rows_by_code(digits: Words) -> Words:
    rows = np.zeros((16, _CODES), np.int64)
    for mask, cell in np.ndindex(16, 4):
        small_before = cell - (mask & (1 << cell) - 1).bit_count()
        rows[mask] |= (LARGE if mask >> cell & 1 else digits[:, small_before]) << 4 * cell
    return rows


def _row_entries(width: int, code_weights: Words, last_ranks: Counts) -> Counts:
    entries = np.zeros((2, ROW + 1), np.uint32)
    for row in np.ndindex((DOUBLED + 1,) * width):
        index = sum(tile << 4 * cell for cell, tile in enumerate(row))
        small = [tile for tile in row if tile < LARGE]
        for is_mirrored, tiles in enumerate((small, small[::-1])):
            code = sum(tile * LARGE**place for place, tile in enumerate(tiles))
            weight = code_weights[code] * _CODES
            entries[is_mirrored, index] = code | last_ranks[code] << 10 | weight << 16
    return entries.ravel()


def _tails(board: Board, heads: Words) -> tuple[Counts, Words]:
    tails, starts, count = [], np.zeros((256, WEIGHTS), np.int64), 0
    row_cells = (board.width, board.width if board.height == 3 else 0)
    for row_masks in np.ndindex(1 << row_cells[0], 1 << row_cells[1]):
        middle, bottom = (
            heads[mask, : LARGE ** (cells - mask.bit_count())]
            for mask, cells in zip(row_masks, row_cells, strict=True)
        )
        weights = np.add.outer(middle >> 16, bottom >> 16).ravel()
        order = np.argsort(weights.astype(np.uint8), kind="stable")
        tails.append(np.add.outer(middle & ROW, (bottom & ROW) << 16).ravel()[order])
        firsts = np.searchsorted(weights[order], np.arange(WEIGHTS))
        starts[row_masks[0] | row_masks[1] << 4] = count + firsts
        count += len(order)
    return np.concatenate(tails).astype(np.uint32), starts


def _reflected_masks(board: Board) -> tuple[Words, Words]:
    """For each mask, the reflection to make (1 mirrors, 2 flips) and the mask that it gives.

    It puts the large tiles' centre of mass at the top left. A move seldom shifts that across the
    middle, so most moves need no reflection, and those along rows then keep the lanes' order.
    """
    masks = np.arange(MASKS)
    reflected, distances = np.zeros((2, 4, MASKS), np.int64)
    for reflection, row, column in np.ndindex(4, board.height, board.width):
        is_large = masks >> 4 * row + column & 1
        new_row = board.height - 1 - row if reflection & 2 else row
        new_column = board.width - 1 - column if reflection & 1 else column
        reflected[reflection] |= is_large << 4 * new_row + new_column
        distances[reflection] += is_large * (new_row + new_column)
    reflections = np.argmin(distances * MASKS + reflected, axis=0)
    return reflections, reflected[reflections, masks]


def _families(board: Board, sizes: Words) -> tuple[NDArray[np.void], int]:
    """Make every family's record, and count the ranks.

    Ranks run by number of large tiles, then weight, then mask, so a block's are consecutive.
    """
    first_ranks, rank_count = np.zeros((WEIGHTS, MASKS), np.int64), 0
    for tiles in range(board.cells + 1):
        masks = chosen_masks(board, tiles)
        for weight, size in enumerate(sizes[board.cells - tiles]):
            room = -(-int(size) // WORD_RANKS) * WORD_RANKS
            first_ranks[weight, masks] = rank_count + room * np.arange(len(masks))
            rank_count += room * len(masks)

    reflections, masks = _reflected_masks(board)
    weights = np.arange(WEIGHTS)[:, None]
    families = np.zeros((WEIGHTS, MASKS), FAMILY)
    families["first_rank"] = first_ranks[:, masks]
    families["mask"] = masks
    families["mirror"] = (reflections & 1) * (ROW + 1)
    for row, name in enumerate(("top", "middle", "bottom")):
        flipped = board.height - 1 - row if row < board.height else row
        families[name] = 16 * np.where(reflections & 2, flipped, row)
    for row, name in enumerate(("top_ranks", "middle_ranks"), start=1):
        small_cells = board.width * (board.height - row) - np.bitwise_count(masks >> 4 * row)
        families[name] = (small_cells.astype(np.int64) * WEIGHTS + weights) * _CODES
    return families.ravel(), rank_count


@inline
def family_of(pattern: int) -> int:
    return weight_of(pattern) * MASKS + mask_of(pattern)


@inline
def rank_of(numbering: Numbering, family_number: int, pattern: int) -> int:
    return rank_in(numbering, numbering.families[unsigned(family_number)], pattern)


@inline
def rank_in(numbering: Numbering, family: np.void, pattern: int) -> int:
    """A pattern's rank, given its family. `family` is any record with the fields of FAMILY."""
    rows = numbering.rows
    top = rows[unsigned(family["mirror"] + (pattern >> family["top"] & ROW))]
    middle = rows[unsigned(family["mirror"] + (pattern >> family["middle"] & ROW))]
    bottom = rows[unsigned(family["mirror"] + (pattern >> family["bottom"] & ROW))]
    top_ranks, middle_ranks = family["top_ranks"], family["middle_ranks"]
    offset = rank_of_rows(numbering, top_ranks, middle_ranks, top, middle, bottom)
    return int(family["first_rank"] + offset)


@inline
def rank_of_rows(
    numbering: Numbering, top_ranks: int, middle_ranks: int, top: int, middle: int, bottom: int
) -> int:
    """A pattern's rank in its family, from two family fields and entries of `Numbering.rows`."""
    top_rank = np.int64(numbering.ranks[unsigned(top_ranks + (top & 1023))])
    middle_rank = numbering.ranks[unsigned(middle_ranks - (top >> 16) + (middle & 1023))]
    return int(top_rank + middle_rank + (bottom >> 10 & 63))


@inline
def reflected_cell(numbering: Numbering, family_number: int, cell: int) -> int:
    family = numbering.families[unsigned(family_number)]
    row_shift = (family["top"], family["middle"], family["bottom"])[cell >> 2]
    column = numbering.width - 1 - (cell & 3) if family["mirror"] else cell & 3
    return int(row_shift // 4 + column)


@inline
def family_size(numbering: Numbering, family_number: int) -> int:
    small_cells = numbering.cells - popcount(family_number % MASKS)
    return int(numbering.sizes[small_cells, family_number // MASKS])


@inline
def contains(bitmap: Words, rank: int) -> bool:
    return bool(bitmap[unsigned(rank >> 5)] >> (rank & 31) & 1)


@inline
def slot_of(bitmap: Words, rank: int) -> int:
    """How many of the set's patterns have a lower rank."""
    word: int = bitmap[unsigned(rank >> 5)]
    return (word >> 32) + popcount(word & (1 << (rank & 31)) - 1)


@subroutine
def list_family(numbering: Numbering, bitmap: Words, family_number: int, patterns: Words) -> int:
    """Write the set's patterns of a family with a chosen mask, in order, and return their count."""
    weight, mask = divmod(family_number, MASKS)
    rank, count = numbering.families[family_number]["first_rank"], 0
    top_cells = numbering.width - popcount(mask & 15)
    tail_sizes = numbering.sizes[numbering.cells - popcount(mask) - top_cells]
    for head in numbering.heads[mask & 15, : LARGE**top_cells]:
        tail_weight = weight - (head >> 16)
        if tail_weight < 0:
            continue
        tails = numbering.tail_starts[mask >> 4, tail_weight] - rank
        end = rank + tail_sizes[tail_weight]
        while rank < end:
            span = min(WORD_RANKS - (rank & 31), end - rank)
            bits = bitmap[unsigned(rank >> 5)] >> (rank & 31) & (1 << span) - 1
            while bits:
                tail = numbering.tails[unsigned(tails + rank + trailing_zeros(bits))]
                patterns[unsigned(count)] = head & ROW | tail << 16
                count += 1
                bits &= bits - 1
            rank += span
    return count
