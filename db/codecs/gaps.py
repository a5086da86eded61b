"""A sorted set of 32-bit keys as the gaps between them, in exponential Golomb codes.

For keys in small, scattered clusters it takes two thirds of the room of Elias-Fano, but a look-up
decodes part of a run. docs/table-format.md has the layout.
"""

from tui2048.db.codecs.elias_fano import run_header, run_of, write_run_header
from tui2048.db.codecs.packed import append_bits, read_bits
from tui2048.db.support.bits import Words, bit_length, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, subroutine

RUN = 256


@subroutine
def encode_gaps(keys: Words, words: Words, start: int) -> int:
    """Write up to 2**17 increasing keys at word `start`; return the word after them."""
    runs = (len(keys) + RUN - 1) // RUN
    words[start] = len(keys)
    position = 64 * (start + 1 + runs)
    words[position >> 6] = 0
    for run in range(runs):
        members = keys[run * RUN : (run + 1) * RUN]
        order = _best_order(members)
        write_run_header(words, start, run, members[0], position, order)
        for index in range(1, len(members)):
            number = members[index] - members[index - 1] - 1 + (1 << order)
            width = bit_length(number) - 1
            position = append_bits(words, position, 1 << width - order, width - order + 1)
            position = append_bits(words, position, number ^ 1 << width, width)
    return (position >> 6) + 1


@inline
def _best_order(keys: Words) -> int:
    """The Golomb order that takes the fewest bits. The cost falls and then rises with it."""
    order, bits = 0, _coded_bits(keys, 0)
    while True:
        next_bits = _coded_bits(keys, order + 1)
        if next_bits >= bits:
            return order
        order, bits = order + 1, next_bits


@inline
def _coded_bits(keys: Words, order: int) -> int:
    bits = 0
    for index in range(1, len(keys)):
        gap = keys[unsigned(index)] - keys[unsigned(index - 1)]
        bits += 2 * bit_length(gap - 1 + (1 << order)) - 1 - order
    return bits


@inline
def _read_gap(words: Words, position: int, order: int) -> tuple[int, int]:
    """Read the gap coded at `position`; return it and the position after it."""
    zeros = trailing_zeros(read_bits(words, position, 33))
    width, position = zeros + order, position + zeros + 1
    return (read_bits(words, position, width) | 1 << width) - (1 << order) + 1, position + width


@subroutine
def decode_gaps(words: Words, start: int, keys: Words) -> int:
    """Fill `keys` with the whole set; return its size."""
    count = int(words[start])
    for run in range((count + RUN - 1) // RUN):
        keys[run * RUN], position, order = run_header(words, start, run)
        for index in range(run * RUN + 1, min((run + 1) * RUN, count)):
            gap, position = _read_gap(words, position, order)
            keys[index] = keys[index - 1] + gap
    return count


@inline
def find_in_gaps(words: Words, start: int, key: int) -> int:
    """The key's place in a set that is not empty, or -1."""
    count = int(words[start])
    run = run_of(words, start, (count + RUN - 1) // RUN, key)
    found, position, order = run_header(words, start, run)
    index, last = run * RUN, min((run + 1) * RUN, count) - 1
    while found < key and index < last:
        gap, position = _read_gap(words, position, order)
        found, index = found + gap, index + 1
    return index if found == key else -1
