"""One age's data as a section: shards that are coded and checked one by one, and their directory.

A directory has three words for each shard: its first key, where it ends, and its checksum.
"""

from typing import NamedTuple

import numpy as np

from tui2048.db.bits import Words, shift_right, unsigned, wrapping_product
from tui2048.db.jit import inline, kernel

FIRST_KEY, END, CHECKSUM = range(3)
ENTRY_WORDS = 3


@kernel
def checksum(words: Words, start: int, end: int) -> int:
    """Every step is a bijection, so a change within one word is always caught."""
    state = end - start + 1
    for index in range(start, end):
        state = wrapping_product(state ^ words[unsigned(index)], 0x2545_F491_4F6C_DD1D)
        state ^= shift_right(state, 32)
    return state


@inline
def note_shard(entry: Words, first_key: int, words: Words, start: int, end: int) -> None:
    """Fill in a directory entry, with the shard's length for now in place of its end."""
    entry[FIRST_KEY] = first_key
    entry[END] = end - start
    entry[CHECKSUM] = checksum(words, start, end)


@inline
def shard_start(directory: Words, shard: int) -> int:
    return int(directory[shard - 1, END]) if shard else 0


class Section(NamedTuple):
    words: Words
    directory: Words

    def shard_starts(self) -> Words:
        return np.concatenate(([0], self.directory[:, END]))[:-1]

    def is_sound(self) -> bool:
        return _shards_are_sound(self.words, self.directory)


@kernel
def _shards_are_sound(words: Words, directory: Words) -> bool:
    for shard in range(len(directory)):
        start, end = shard_start(directory, shard), directory[shard, END]
        if not 0 <= start < end <= len(words):
            return False
        if checksum(words, start, end) != directory[shard, CHECKSUM]:
            return False
    return True


def new_directory(shards: int) -> Words:
    return np.empty((shards, ENTRY_WORDS), np.int64)


class Draft:
    """A section still in the pieces that threads made, to be written without joining them."""

    def __init__(self, pieces: list[Words], noted: Words) -> None:
        """`noted` is a directory as `note_shard` leaves it."""
        self.pieces = pieces
        self.directory = noted
        self.directory[:, END] = noted[:, END].cumsum()

    @property
    def bits(self) -> int:
        return 64 * (sum(map(len, self.pieces)) + self.directory.size)

    def joined(self) -> Section:
        return Section(np.concatenate([np.empty(0, np.int64), *self.pieces]), self.directory)
