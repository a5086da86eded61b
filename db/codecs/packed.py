"""Bit fields in an array of words, and a list of whole numbers packed to one width.

A packed list is a header word, `least << 8 | width`, then each number less `least`.
"""

from tui2048.db.support.bits import Words, bit_length, shift_right, unsigned
from tui2048.db.support.jit import inline, subroutine


@inline
def read_bits(words: Words, position: int, width: int) -> int:
    """Read a field of up to 63 bits. The word that holds bit `position + width` must exist."""
    shift = position & 63
    low = shift_right(words[unsigned(position >> 6)], shift)
    high = words[unsigned(position + width >> 6)] << 1 << 63 - shift
    return int((low | high) & (1 << width) - 1)


@inline
def append_bits(words: Words, position: int, field: int, width: int) -> int:
    """Write a field at `position`, and return the position after it.

    The bits from `position` to the end of its word must be zero, and so are those after.
    """
    shift = position & 63
    words[unsigned(position >> 6)] |= field << shift
    words[unsigned((position >> 6) + 1)] = field >> 1 >> 63 - shift
    return position + width


@inline
def write_fields(words: Words, position: int, numbers: Words, least: int, width: int) -> int:
    """Append the low `width` bits of each number less `least`; return the position after them.

    Bits from there to the end of that position's word are left zero.
    """
    mask = (1 << width) - 1
    pending = words[unsigned(position >> 6)] & (1 << (position & 63)) - 1
    for number in numbers:
        field = number - least & mask
        shift = position & 63
        pending |= field << shift
        words[unsigned(position >> 6)] = pending
        spills = -(shift + width >> 6)
        pending = pending & ~spills | field >> 1 >> 63 - shift
        position += width
    words[unsigned(position >> 6)] = pending
    return position


@subroutine
def pack_numbers(numbers: Words, words: Words, start: int) -> int:
    """Write numbers from 0 to 2**55 at word `start`; return the word after them."""
    least, most = (1 << 55) - 1, 0
    for number in numbers:
        least, most = min(least, number), max(most, number)
    width = bit_length(max(most - least, 0))
    words[start] = least << 8 | width
    return (write_fields(words, 64 * (start + 1), numbers, least, width) >> 6) + 1


@inline
def packed_number(words: Words, start: int, index: int) -> int:
    header = words[unsigned(start)]
    width = header & 255
    return int((header >> 8) + read_bits(words, 64 * (start + 1) + index * width, width))
