"""Reads a stream file in place. Each shard is checked the first time that it is used."""

import hashlib
import mmap
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tui2048.db.bits import Bytes, Words, unsigned
from tui2048.db.errors import DamagedTableError
from tui2048.db.jit import inline, subroutine
from tui2048.db.layout import (
    DIRECTORY,
    DIRECTORY_CHECKSUM,
    HEADER,
    INDEX_WORDS,
    SHA256,
    SHARDS,
    START,
)
from tui2048.db.manifest import FileRecord, check_size
from tui2048.db.sections import CHECKSUM, END, ENTRY_WORDS, FIRST_KEY, Section, checksum

_READ_AHEAD_LIMIT = 1 << 30  # A file under this size may as well be paged in eagerly.


class Stream(NamedTuple):
    """A mapped file, as kernels take it."""

    words: Words
    index: Words
    first_flag: Words
    """By age: where its flags start in `checked`; the directory's, then one for each shard."""
    checked: Bytes
    damaged_age: Words
    """One word, where kernels report a failed check. 0 while all is well."""


def _stream(words: Words, index: Words) -> Stream:
    flags = index[:, SHARDS] + 1
    checked = np.zeros(flags.sum(), np.uint8)
    return Stream(words, index, flags.cumsum() - flags, checked, np.zeros(1, np.int64))


def absent_stream() -> Stream:
    return _stream(np.frombuffer(HEADER, np.int64), np.zeros((0, INDEX_WORDS), np.int64))


class StreamFile:
    def __init__(self, path: Path, record: FileRecord, last_age: int) -> None:
        self.path = path
        check_size(path, record)
        with path.open("rb") as file:
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        if record.size > _READ_AHEAD_LIMIT and hasattr(mmap, "MADV_RANDOM"):
            mapped.madvise(mmap.MADV_RANDOM)
        index_bytes = mapped[-8 * INDEX_WORDS * (last_age // 2 + 1) :]
        if mapped[: len(HEADER)] != HEADER:
            raise DamagedTableError(path, "its header is wrong")
        if hashlib.sha256(index_bytes).hexdigest() != record.sha256:
            raise DamagedTableError(path, "its index fails its checksum")
        index = np.frombuffer(index_bytes, np.int64).reshape(-1, INDEX_WORDS).copy()
        self.stream = _stream(np.frombuffer(mapped, np.int64), index)

    def raise_if_damaged(self) -> None:
        """Call after any kernel that used `stream`, before believing its results."""
        if age := self.stream.damaged_age[0]:
            raise DamagedTableError(self.path, f"age {age} fails its checksum")

    def digest(self, age: int) -> str | None:
        """The SHA-256 of an age's section, as recorded; None if there is no section."""
        row = self.stream.index[age // 2]
        return row[SHA256:].tobytes().hex() if row[SHARDS] else None

    def section(self, age: int) -> Section:
        """A copy of an age's section, checked against its SHA-256."""
        row = self.stream.index[age // 2]
        words = self.stream.words[row[START] : row[DIRECTORY] + ENTRY_WORDS * row[SHARDS]].copy()
        if row[SHARDS] and hashlib.sha256(words.data).hexdigest() != self.digest(age):
            raise DamagedTableError(self.path, f"age {age} does not match its SHA-256")
        payload = row[DIRECTORY] - row[START]
        return Section(words[:payload], words[payload:].reshape(-1, ENTRY_WORDS))


@subroutine
def find_shard(stream: Stream, age: int, key: int) -> int:
    """The only shard of this age that could hold the key, or -1."""
    if age >> 1 >= len(stream.index):
        return -1
    shards, directory = stream.index[age >> 1, SHARDS], stream.index[age >> 1, DIRECTORY]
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
    section = stream.index[age >> 1, START]
    entry = stream.index[age >> 1, DIRECTORY] + ENTRY_WORDS * shard
    start = section + (stream.words[entry - ENTRY_WORDS + END] if shard else 0)
    end = section + stream.words[entry + END]
    sound = _check(stream, age, 1 + shard, start, end, stream.words[entry + CHECKSUM])
    return int(start) if sound else -1


@inline
def _check_directory(stream: Stream, age: int) -> bool:
    start = stream.index[age >> 1, DIRECTORY]
    end = start + ENTRY_WORDS * stream.index[age >> 1, SHARDS]
    return _check(stream, age, 0, start, end, stream.index[age >> 1, DIRECTORY_CHECKSUM])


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
