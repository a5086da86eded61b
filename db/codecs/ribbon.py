"""One bit for each key, without the keys: a standard ribbon (Dillinger and Walzer).

A key hashes to 64 coefficients over a window of a bit vector, and its bit is their dot product.
Building solves that banded linear system. A key that was never stored gets a random bit.

The layout is a header word, `length << 16 | seed`, then the vector's `length` words.
"""

from tui2048.db.support.bits import (
    Words,
    choose,
    popcount,
    shift_right,
    trailing_zeros,
    unlikely,
    unsigned,
    wrapping_product,
)
from tui2048.db.support.jit import inline, subroutine

_MIX = (0x2545_F491_4F6C_DD1D, 0x5851_F42D_4C95_7F2D, 0x1405_7B7E_F767_814F)


def workspace_size(entries: int) -> int:
    return 4 * entries + 256


@inline
def _equation(key: int, seed: int, length: int) -> tuple[int, int]:
    """Where a key's window starts, and its coefficients, of which the first is 1."""
    mixed = wrapping_product(key + (seed << 40) + 1, _MIX[0])
    mixed = wrapping_product(mixed ^ shift_right(mixed, 32), _MIX[1])
    coefficients = wrapping_product(mixed ^ shift_right(mixed, 29), _MIX[2])
    return shift_right(mixed, 32) * (64 * length - 63) >> 32, coefficients | 1


@subroutine
def build_ribbon(entries: Words, workspace: Words, words: Words, start: int) -> int:
    """Store entries `key << 1 | bit` (distinct keys under 2**40); return the word after them."""
    count = len(entries)
    slots, pending, rows = workspace[:count], workspace[count : 2 * count], workspace[2 * count :]
    # Less slack saves bits, but makes elimination walk further and fail more often.
    length = (count + count // 7) // 64 + 1
    seed = 0
    while True:
        _list_equations(entries, seed, length, slots, pending)
        if _eliminate(slots, pending, rows[: 64 * length]):
            break
        seed += 1
        length = min(length + 1 + length // 64, len(rows) // 64)
    words[start] = length << 16 | seed
    _substitute(rows, words[start + 1 : start + 1 + length])
    return start + 1 + length


@subroutine
def _list_equations(entries: Words, seed: int, length: int, slots: Words, pending: Words) -> None:
    """Write each entry's equation to `slots` and `pending`.

    The first coefficient is always 1, so its place holds the bit that the equation must give.
    """
    for index in range(len(entries)):
        slots[index], coefficients = _equation(entries[index] >> 1, seed, length)
        pending[index] = coefficients & ~1 | entries[index] & 1


@subroutine
def _eliminate(slots: Words, pending: Words, rows: Words) -> bool:
    """Give each equation a row at a slot of its own. False if one runs out of coefficients.

    Each round moves every pending equation one step, since following one to its end would
    mispredict a branch for each.
    """
    for slot in range(len(rows)):
        rows[slot] = 0
    count = len(pending)
    while count:
        kept = 0
        for index in range(count):
            slot, row = slots[index], pending[index]
            held = rows[unsigned(slot)]
            rest = row ^ held
            if unlikely(rest & ~1 == 0):
                return False
            rows[unsigned(slot)] = choose(held == 0, row, held)
            skip = trailing_zeros(rest & ~1)
            slots[unsigned(kept)] = slot + skip
            pending[unsigned(kept)] = shift_right(rest, skip) & ~1 | rest & 1
            kept += held != 0
        count = kept
    return True


@inline
def _substitute(rows: Words, vector: Words) -> None:
    window = 0
    for word in range(len(vector) - 1, -1, -1):
        for slot in range(64 * word + 63, 64 * word - 1, -1):
            window = window << 1 | popcount((window << 1 | 1) & rows[unsigned(slot)]) & 1
        vector[word] = window


@inline
def ribbon_bit(words: Words, start: int, key: int) -> int:
    slot, row = _equation(key, words[start] & 0xFFFF, words[start] >> 16)
    low = shift_right(words[start + 1 + (slot >> 6)], slot & 63)
    high = words[start + 1 + (slot + 63 >> 6)] << 1 << 63 - (slot & 63)
    return popcount((low | high) & row) & 1
