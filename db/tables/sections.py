"""One age's data as a section: shards that are coded and checked one by one, and their directory.

A directory has three words for each shard: its first key, where it ends, and its checksum.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Words, shift_right, unsigned, wrapping_product
from tui2048.db.support.errors import DamagedTableError
from tui2048.db.support.jit import inline, kernel
from tui2048.db.tables.layout import CHECKSUM, END, ENTRY_WORDS, FIRST_KEY
from tui2048.db.tables.stream_index import DIRECTORY, DIRECTORY_CHECKSUM, START, Index


@kernel
def checksum(words: Words, start: int, end: int) -> int:
    """The checksum of `words[start:end]`.

    Every step is a bijection, so a change within one word is always caught.
    """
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


def checked_section(words: Words, index: Index, age: int, path: Path) -> Section:
    """Split the words of an age, as read from `path`, or raise DamagedTableError."""
    if not len(words):
        return empty_section()
    row = index[age // 2]
    payload = row[DIRECTORY] - row[START]
    section = Section(words[:payload], words[payload:].reshape(-1, ENTRY_WORDS))
    directory_is_intact = checksum(words, payload, len(words)) == row[DIRECTORY_CHECKSUM]
    if not (directory_is_intact and _shards_are_intact(*section)):
        raise DamagedTableError(path, f"age {age} fails its checksum")
    return section


@kernel
def _shards_are_intact(words: Words, directory: Words) -> bool:
    for shard in range(len(directory)):
        start, end = shard_start(directory, shard), directory[shard, END]
        if not 0 <= start < end <= len(words):
            return False
        if checksum(words, start, end) != directory[shard, CHECKSUM]:
            return False
    return True


def new_directory(shards: int) -> Words:
    return np.empty((shards, ENTRY_WORDS), np.int64)


def empty_section() -> Section:
    return Section(np.empty(0, np.int64), new_directory(0))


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
