"""Reads a stream file in place. Each shard is checked the first time that it is used."""

import mmap
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes, Words, unsigned
from tui2048.db.support.bundles import bundle
from tui2048.db.support.errors import DamagedTableError
from tui2048.db.support.jit import inline, subroutine
from tui2048.db.tables.layout import CHECKSUM, END, ENTRY_WORDS, FIRST_KEY, HEADER
from tui2048.db.tables.manifest import FileRecord
from tui2048.db.tables.sections import Section, checked_section, checksum
from tui2048.db.tables.stream_index import (
    DIRECTORY,
    DIRECTORY_CHECKSUM,
    SHARDS,
    START,
    Index,
    new_index,
    read_index,
    section_span,
)

_READ_AHEAD_LIMIT = 1 << 30  # Read-ahead is turned off for files over this size.


@bundle
class Stream(NamedTuple):
    """A mapped file, as kernels take it."""

    words: Words
    ages: Index
    first_flag: Words
    """Where each age's flags start in `checked`: the directory's, then one for each shard."""
    checked: Bytes
    damaged_age: Words
    """One word, where kernels report a failed check. 0 until one fails."""


def _stream(words: Words, index: Index) -> Stream:
    flags = index[:, SHARDS] + 1
    checked = np.zeros(flags.sum(), np.uint8)
    return Stream(words, index, flags.cumsum() - flags, checked, np.zeros(1, np.int64))


def absent_stream() -> Stream:
    return _stream(np.frombuffer(HEADER, np.int64), new_index(0))


class StreamFile:
    def __init__(self, path: Path, record: FileRecord, ages: range) -> None:
        self.path = path
        index = read_index(path, record, ages)
        with path.open("rb") as file:
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        if record.size > _READ_AHEAD_LIMIT and hasattr(mmap, "MADV_RANDOM"):
            mapped.madvise(mmap.MADV_RANDOM)
        self.stream = _stream(np.frombuffer(mapped, np.int64), index)

    def raise_if_damaged(self) -> None:
        """Call after any kernel that used `stream`, before using its results."""
        if age := self.stream.damaged_age[0]:
            raise DamagedTableError(self.path, f"age {age} fails its checksum")

    def section(self, age: int) -> Section:
        """A checked copy of an age's section."""
        start, end = section_span(self.stream.ages, age)
        words = self.stream.words[start:end].copy()
        return checked_section(words, self.stream.ages, age, self.path)


@subroutine
def find_shard(stream: Stream, age: int, key: int) -> int:
    """The only shard of this age that could hold the key, or -1."""
    if age >> 1 >= len(stream.ages):
        return -1
    shards, directory = stream.ages[age >> 1, SHARDS], stream.ages[age >> 1, DIRECTORY]
    if shards == 0 or not _check_directory(stream, age):
        return -1
    shard = 0
    while shards > 1:
        half = shards >> 1
        first_key = stream.words[unsigned(directory + ENTRY_WORDS * (shard + half) + FIRST_KEY)]
        shard += half * (first_key <= key)
        shards -= half
    return shard


@subroutine
def open_shard(stream: Stream, age: int, shard: int) -> int:
    """The word at which a shard starts, or -1 if it is damaged."""
    if not _check_directory(stream, age):
        return -1
    section = stream.ages[age >> 1, START]
    entry = stream.ages[age >> 1, DIRECTORY] + ENTRY_WORDS * shard
    start = section + (stream.words[entry - ENTRY_WORDS + END] if shard else 0)
    end = section + stream.words[entry + END]
    is_intact = _check(stream, age, 1 + shard, start, end, stream.words[entry + CHECKSUM])
    return int(start) if is_intact else -1


@inline
def _check_directory(stream: Stream, age: int) -> bool:
    start = stream.ages[age >> 1, DIRECTORY]
    end = start + ENTRY_WORDS * stream.ages[age >> 1, SHARDS]
    return _check(stream, age, 0, start, end, stream.ages[age >> 1, DIRECTORY_CHECKSUM])


@inline
def _check(stream: Stream, age: int, part: int, start: int, end: int, expected: int) -> bool:
    flag = unsigned(stream.first_flag[age >> 1] + part)
    if stream.checked[flag]:
        return True
    if 0 <= start < end <= len(stream.words) and checksum(stream.words, start, end) == expected:
        stream.checked[flag] = 1
        return True
    stream.damaged_age[0] = age
    return False
