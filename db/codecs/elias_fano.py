"""A sorted set of 32-bit keys as partitioned Elias-Fano.

Each run of 128 keys is coded against its own first key and span, so the gaps between clusters cost
nothing, and a look-up scans a few words at most. docs/table-format.md has the layout.
"""

from tui2048.db.codecs.packed import read_bits, write_fields
from tui2048.db.support.bits import Words, bit_length, choose, popcount, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, subroutine

RUN = 128
_STRIDE = 56  # Bits of the unary part read at a time.


@inline
def run_header(words: Words, start: int, run: int) -> tuple[int, int, int]:
    """A run's first key, the position of its first bit, and the width of its low parts."""
    header = words[unsigned(start + 1 + run)]
    return header >> 30, 64 * start + (header >> 6 & 0xFF_FFFF), header & 63


@inline
def write_run_header(
    words: Words, start: int, run: int, first_key: int, position: int, width: int
) -> None:
    words[start + 1 + run] = first_key << 30 | position - 64 * start << 6 | width


@subroutine
def encode_keys(keys: Words, words: Words, start: int) -> int:
    """Write up to 2**18 increasing keys at word `start`; return the word after them."""
    runs = (len(keys) + RUN - 1) // RUN
    words[start] = len(keys)
    position = 64 * (start + runs + 2)
    words[position >> 6] = 0
    for run in range(runs):
        members = keys[run * RUN : (run + 1) * RUN]
        first = members[0]
        width = max(bit_length((members[-1] - first) // len(members)) - 1, 0)
        write_run_header(words, start, run, first, position, width)
        position = write_fields(words, position, members, first, width)
        position = _write_high_parts(words, position, members, width)
    words[start + 1 + runs] = position - 64 * start << 6
    return (position >> 6) + 1


@inline
def _write_high_parts(words: Words, position: int, keys: Words, width: int) -> int:
    first = keys[0]
    end = position + (keys[-1] - first >> width) + len(keys)
    for word in range((position >> 6) + 1, (end >> 6) + 1):
        words[unsigned(word)] = 0
    for index in range(len(keys)):
        bit = position + (keys[index] - first >> width) + index
        words[unsigned(bit >> 6)] |= 1 << (bit & 63)
    return int(end)


@subroutine
def decode_keys(words: Words, start: int, keys: Words) -> int:
    """Fill `keys` with the whole set; return its size."""
    count = int(words[start])
    for run in range((count + RUN - 1) // RUN):
        first, lows, width = run_header(words, start, run)
        size = min(RUN, count - run * RUN)
        highs = lows + size * width
        word = highs >> 6
        ones = words[word] & -1 << (highs & 63)
        for index in range(size):
            while ones == 0:
                word += 1
                ones = words[unsigned(word)]
            high = 64 * word + trailing_zeros(ones) - highs - index
            ones &= ones - 1
            low = read_bits(words, lows + index * width, width)
            keys[unsigned(run * RUN + index)] = first + (high << width | low)
    return count


@inline
def find_key(words: Words, start: int, key: int) -> int:
    """The key's place in the set, or -1."""
    count = int(words[start])
    if count == 0:
        return -1
    run = run_of(words, start, (count + RUN - 1) // RUN, key)
    first, lows, width = run_header(words, start, run)
    if key < first:
        return -1
    highs = lows + min(RUN, count - run * RUN) * width
    end = run_header(words, start, run + 1)[1]
    high, low = key - first >> width, key - first & (1 << width) - 1
    position = _skip_zeros(words, highs, end, high)
    while position < end and words[unsigned(position >> 6)] >> (position & 63) & 1:
        index = position - highs - high
        if read_bits(words, lows + index * width, width) == low:
            return run * RUN + index
        position += 1
    return -1


@inline
def run_of(words: Words, start: int, runs: int, key: int) -> int:
    """The last run that starts at or before the key, else the first."""
    run = 0
    while runs > 1:
        half = runs >> 1
        run += half * (run_header(words, start, run + half)[0] <= key)
        runs -= half
    return run


@inline
def _skip_zeros(words: Words, position: int, end: int, count: int) -> int:
    """The position after `count` more zeros, or `end` if there are fewer."""
    while count and position < end:
        stride = min(_STRIDE, end - position)
        zeros = read_bits(words, position, stride) ^ (1 << stride) - 1
        if popcount(zeros) >= count:
            return position + _place_of_one(zeros, count) + 1
        count -= popcount(zeros)
        position += stride
    return position


@inline
def _place_of_one(word: int, number: int) -> int:
    """Where a word's `number`th set bit is, counting from 1: by halving, with no branch."""
    place = 0
    for level in range(5, -1, -1):
        further = place + (1 << level)
        place = choose(popcount(word & (1 << further) - 1) < number, further, place)
    return place
