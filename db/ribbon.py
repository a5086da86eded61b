"""One bit for each key, without the keys: a standard ribbon (Dillinger and Walzer).

A key hashes to 64 coefficients over a window of a bit vector, and its bit is their dot product.
Building solves that banded linear system. A key that was never stored gets noise.

The layout is a header word, `length << 16 | seed`, then the vector's `length` words.
"""

from tui2048.db.bits import (
    Bytes,
    Words,
    popcount,
    shift_right,
    trailing_zeros,
    unsigned,
    wrapping_product,
)
from tui2048.db.jit import inline, subroutine

_MIX = (0x2545_F491_4F6C_DD1D, 0x5851_F42D_4C95_7F2D, 0x1405_7B7E_F767_814F)


def workspace_size(entries: int) -> int:
    """How long `rows` and `sums` must be."""
    return 2 * entries + 256


@inline
def _equation(key: int, seed: int, length: int) -> tuple[int, int]:
    """Where a key's window starts, and its coefficients, of which the first is 1."""
    mixed = wrapping_product(key + (seed << 40) + 1, _MIX[0])
    mixed = wrapping_product(mixed ^ shift_right(mixed, 32), _MIX[1])
    coefficients = wrapping_product(mixed ^ shift_right(mixed, 29), _MIX[2])
    return shift_right(mixed, 32) * (64 * length - 63) >> 32, coefficients | 1


@subroutine
def build_ribbon(entries: Words, rows: Words, sums: Bytes, words: Words, start: int) -> int:
    """Store entries `key << 1 | bit` (distinct keys under 2**40); return the word after them."""
    # Less slack saves bits, but makes elimination walk further and fail more often.
    length = (len(entries) + len(entries) // 7) // 64 + 1
    seed = 0
    while not _eliminate(entries, seed, length, rows, sums):
        seed += 1
        length = min(length + 1 + length // 64, len(rows) // 64)
    words[start] = length << 16 | seed
    _substitute(rows, sums, words[start + 1 : start + 1 + length])
    return start + 1 + length


@inline
def _eliminate(entries: Words, seed: int, length: int, rows: Words, sums: Bytes) -> bool:
    """Give each equation a row that starts at its own slot. False if they contradict."""
    for slot in range(64 * length):
        rows[slot] = 0
        sums[slot] = 0
    for entry in entries:
        slot, row = _equation(entry >> 1, seed, length)
        bit = entry & 1
        while rows[unsigned(slot)]:
            row ^= rows[unsigned(slot)]
            bit ^= sums[unsigned(slot)]
            if row == 0:
                break
            skip = trailing_zeros(row)
            slot += skip
            row = shift_right(row, skip)
        if row:
            rows[unsigned(slot)] = row
            sums[unsigned(slot)] = bit
        elif bit:
            return False
    return True


@inline
def _substitute(rows: Words, sums: Bytes, vector: Words) -> None:
    window = 0
    for word in range(len(vector) - 1, -1, -1):
        for slot in range(64 * word + 63, 64 * word - 1, -1):
            window <<= 1
            window |= (popcount(window & rows[unsigned(slot)]) ^ sums[unsigned(slot)]) & 1
        vector[word] = window


@inline
def ribbon_bit(words: Words, start: int, key: int) -> int:
    slot, row = _equation(key, words[start] & 0xFFFF, words[start] >> 16)
    low = shift_right(words[start + 1 + (slot >> 6)], slot & 63)
    high = words[start + 1 + (slot + 63 >> 6)] << 1 << 63 - (slot & 63)
    return popcount((low | high) & row) & 1
