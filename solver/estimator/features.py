"""The features of an afterstate: parts and outlines of its board, each as a key.

A *dictionary* gives the commonest keys a number each. Afterstates come in batches, so that the
compiler makes the keys of several at once, and their cache misses overlap.
"""

from tui2048.db.support.bits import (
    Words,
    choose,
    popcount,
    shift_right,
    trailing_zeros,
    unsigned,
    wrapping_product,
)
from tui2048.db.support.hashing import HASH_FACTOR
from tui2048.db.support.jit import inline, subroutine
from tui2048.solver.rules.moves import LOW_BITS, age_of, tiles_from
from tui2048.solver.rules.symmetry import Shape, reflections

BATCH = 32
FEATURES = 28
BUCKET = 4
"""A word of the dictionary is a bucket: the 16-bit tags of so many keys."""
UNKNOWN = 0
"""The number of every key that the dictionary lacks. The others are 1 + their place in it."""

_FAMILIAR = (0, 1, 2, 6, 7, 8, 18, 19, 20, 21, 26, 27)
"""The features whose keys the dictionary nearly always has, in the positions of games."""

_ROW, _SQUARE, _BLOCK = 0xFFFF, 0x00FF_00FF, 0x0FFF_0FFF
_TWO_COLUMNS, _TWO_ROWS = 0x00FF_00FF_00FF, 0xFFFF_FFFF
_EACH_TAG = 0x0001_0001_0001_0001


@inline
def _tile(packed: int, row: int, column: int) -> int:
    return 1 << (packed >> 16 * row + 4 * column & 15)


@inline
def _nearness(packed: int) -> int:
    """How near the large tiles are to the top left corner."""
    top = 4 * _tile(packed, 0, 0) + 3 * _tile(packed, 0, 1) + _tile(packed, 0, 2)
    return 2 * top + 4 * _tile(packed, 1, 0) + 3 * _tile(packed, 1, 1) + _tile(packed, 1, 2)


@inline
def _nearer(one: int, other: int) -> int:
    is_nearer: bool = _nearness(other) > _nearness(one)
    nearer: int = choose(is_nearer, other, one)
    return nearer


@inline
def _oriented(shape: Shape, packed: int) -> int:
    plain, mirrored, upside_down, both = reflections(shape, packed)
    return _nearer(_nearer(plain, mirrored), _nearer(upside_down, both))


@inline
def _sizes_in(row: int) -> int:
    return 1 << (row & 15) | 1 << (row >> 4 & 15) | 1 << (row >> 8 & 15) | 1 << (row >> 12 & 15)


@inline
def _renumbered_row(sizes: int, row: int) -> int:
    renumbered = 0
    for cell in range(4):
        renumbered |= popcount(sizes & (1 << (row >> 4 * cell & 15)) - 1) << 4 * cell
    return renumbered


@inline
def _renumbered(packed: int) -> int:
    """Above 16, each run of missing sizes shrinks to one, so 2048, 64, 32 reads 256, 64, 32."""
    sizes = 0b11111 | _sizes_in(packed) | _sizes_in(packed >> 16) | _sizes_in(packed >> 32)
    sizes |= sizes << 1
    top, middle = _renumbered_row(sizes, packed), _renumbered_row(sizes, packed >> 16)
    return top | middle << 16 | _renumbered_row(sizes, packed >> 32) << 32


@inline
def _cells_from(packed: int, exponent: int) -> int:
    """All four bits of each cell that holds at least this exponent."""
    return tiles_from(packed, exponent) * 15


@inline
def _parts(shape: Shape, afterstate: int) -> tuple[int, ...]:
    """What each feature sees of a canonical afterstate."""
    board = _oriented(shape, afterstate)
    renumbered = _renumbered(board)
    from_8, from_16, from_32 = _cells_from(board, 3), _cells_from(board, 4), _cells_from(board, 5)
    blocked = board | from_32
    return (
        board & _ROW,
        board & _ROW << 16,
        board & _ROW << 32,
        renumbered & _SQUARE,
        renumbered & _SQUARE << 4,
        renumbered & _SQUARE << 8,
        renumbered & _SQUARE << 16,
        renumbered & _SQUARE << 20,
        renumbered & _SQUARE << 24,
        renumbered & _BLOCK,
        renumbered & _BLOCK << 4,
        renumbered & _BLOCK << 16,
        renumbered & _BLOCK << 20,
        renumbered & _TWO_COLUMNS,
        renumbered & _TWO_COLUMNS << 4,
        renumbered & _TWO_COLUMNS << 8,
        # The large tiles alone.
        renumbered & from_16,
        renumbered & from_32,
        renumbered & _cells_from(board, 6),
        board & _cells_from(board, 7),
        board & _cells_from(board, 9),
        # The small tiles, among blockers that all look alike.
        from_32,
        board | from_8,
        board | from_16,
        blocked & _TWO_ROWS << 16,
        blocked,
        age_of(board),
        age_of(board & from_32) << 8 | popcount(from_32 & LOW_BITS),
    )


@inline
def _put_four(hashes: Words, index: int, parts: tuple[int, ...], first: int) -> None:
    for feature in range(first, first + 4):
        mixed = wrapping_product(feature << 48 | parts[feature], HASH_FACTOR)
        hashed = wrapping_product(mixed ^ shift_right(mixed, 32), HASH_FACTOR)
        hashes[unsigned(feature * BATCH + index)] = hashed


@subroutine
def hash_keys(shape: Shape, afterstates: Words, count: int, hashes: Words) -> None:
    """Set `hashes[feature * BATCH + index]` for the canonical `afterstates[index]`."""
    for index in range(count):
        parts = _parts(shape, afterstates[unsigned(index)])
        # LLVM vectorises this loop only if it holds no other, and it unrolls only short ones.
        _put_four(hashes, index, parts, 0)
        _put_four(hashes, index, parts, 4)
        _put_four(hashes, index, parts, 8)
        _put_four(hashes, index, parts, 12)
        _put_four(hashes, index, parts, 16)
        _put_four(hashes, index, parts, 20)
        _put_four(hashes, index, parts, 24)


@inline
def _number_of(dictionary: Words, hashed: int) -> int:
    bucket = shift_right(hashed, 32) * len(dictionary) >> 32
    differences = dictionary[unsigned(bucket)] ^ wrapping_product(hashed >> 16 & 0xFFFF, _EACH_TAG)
    matches = (differences - _EACH_TAG) & ~differences & _EACH_TAG << 15
    place = BUCKET * bucket + (trailing_zeros(matches) >> 4)
    number: int = choose(matches != 0, 1 + place, UNKNOWN)
    return number


@subroutine
def look_up(dictionary: Words, count: int, hashes: Words) -> None:
    """Replace each hash by its key's number."""
    for feature in range(FEATURES):
        for index in range(feature * BATCH, feature * BATCH + count):
            hashes[unsigned(index)] = _number_of(dictionary, hashes[unsigned(index)])


@inline
def strangeness_of(numbers: Words, index: int) -> int:
    """How many keys of a looked-up afterstate are unknown, of those that are usually known."""
    count = 0
    for feature in _FAMILIAR:
        count += numbers[unsigned(feature * BATCH + index)] == UNKNOWN
    return count
