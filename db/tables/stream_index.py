"""The index at the end of a stream file: where each age's section is. No numba here."""

import hashlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.errors import DamagedTableError
from tui2048.db.tables.layout import ENTRY_WORDS, HEADER
from tui2048.db.tables.manifest import FileRecord, check_size

Index = NDArray[np.int64]
"""A row of these words for each even age from 0; all zero if the age has no section."""
START, DIRECTORY, SHARDS, DIRECTORY_CHECKSUM, SHA256 = range(5)
_ROW_WORDS = SHA256 + 4


def new_index(last_age: int) -> Index:
    return np.zeros((last_age // 2 + 1, _ROW_WORDS), np.int64)


def stored_rows(index: Index, ages: range) -> Index:
    """A file leaves out the rows before its table's first age and after its last."""
    return index[ages[0] // 2 : ages[-1] // 2 + 1]


def read_index(path: Path, record: FileRecord, ages: range) -> Index:
    check_size(path, record)
    index = new_index(ages[-1])
    stored = stored_rows(index, ages)
    with path.open("rb") as file:
        if file.read(len(HEADER)) != HEADER:
            raise DamagedTableError(path, "its header is wrong")
        file.seek(max(record.size - stored.nbytes, 0))
        file.readinto(stored.data.cast("B"))
    if hashlib.sha256(stored.data).hexdigest() != record.sha256:
        raise DamagedTableError(path, "its index fails its checksum")
    return index


def section_span(index: Index, age: int) -> tuple[int, int]:
    """An age's first word in the file, and the word after its directory."""
    if not 0 <= age // 2 < len(index):
        return 0, 0
    row = index[age // 2]
    return int(row[START]), int(row[DIRECTORY] + ENTRY_WORDS * row[SHARDS])


def age_digests(index: Index) -> dict[int, str]:
    return {2 * half: row[SHA256:].tobytes().hex() for half, row in enumerate(index) if row[SHARDS]}
