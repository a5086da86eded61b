"""Appends sections to a stream file, hashing and writing while the solver goes on."""

import hashlib
import os
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tui2048.db.bits import Words
from tui2048.db.errors import DamagedTableError
from tui2048.db.layout import (
    DIRECTORY,
    DIRECTORY_CHECKSUM,
    HEADER,
    INDEX_WORDS,
    SHA256,
    SHARDS,
    START,
)
from tui2048.db.manifest import FileRecord
from tui2048.db.sections import ENTRY_WORDS, Draft, Section, checksum

_BACKGROUND_BITS = 8 << 20  # Below this, waking a thread costs more than it saves.


def new_index(last_age: int) -> Words:
    return np.zeros((last_age // 2 + 1, INDEX_WORDS), np.int64)


class StreamWriter:
    """Opens a stream with the sections that `index` lists, and drops whatever follows them."""

    def __init__(self, path: Path, index: Words) -> None:
        self.path = path
        self._index = index
        self._end = self._listed_end()
        path.touch()
        if index.any() and path.stat().st_size < 8 * self._end:
            raise DamagedTableError(path, "it is shorter than its checkpoint says")
        self._file = path.open("r+b", buffering=0)
        self._background = ThreadPoolExecutor(1, "tui2048-writer")
        self._pending: Future[None] | None = None
        self._file.truncate(8 * self._end)
        self._write(0, HEADER)

    def append(self, age: int, draft: Draft) -> None:
        self._wait()
        if draft.bits >= _BACKGROUND_BITS:
            self._pending = self._background.submit(self._append, age, draft)
        elif draft.bits:
            self._append(age, draft)

    def read(self, age: int) -> Section:
        """A section that was appended, checked. Ages that have none read as empty."""
        self._wait()
        row = self._index[age // 2] if 0 <= age // 2 < len(self._index) else new_index(0)[0]
        payload = row[DIRECTORY] - row[START]
        words = np.empty(payload + ENTRY_WORDS * row[SHARDS], np.int64)
        self._file.seek(8 * row[START])
        unread = words.data.cast("B") if len(words) else memoryview(b"")
        while unread and (count := self._file.readinto(unread)):
            unread = unread[count:]
        section = Section(words[:payload], words[payload:].reshape(-1, ENTRY_WORDS))
        if len(words) and not (
            checksum(words, payload, len(words)) == row[DIRECTORY_CHECKSUM] and section.is_sound()
        ):
            raise DamagedTableError(self.path, f"age {age} fails its checksum")
        return section

    def forget_after(self, age: int) -> None:
        """Unlist the later ages of a stream written in increasing order. `shrink` frees them."""
        self._wait()
        self._index[age // 2 + 1 :] = 0

    def shrink(self) -> None:
        self._end = self._listed_end()
        self._file.truncate(8 * self._end)

    def sync(self) -> Words:
        """Put all that was appended on disk; return the index that reopens the stream."""
        self._wait()
        os.fsync(self._file.fileno())
        return self._index

    def finish(self, last_age: int) -> FileRecord:
        self._wait()
        index = self._index[: last_age // 2 + 1].tobytes()
        self._write(8 * self._end, index)
        self.sync()
        return FileRecord(8 * self._end + len(index), hashlib.sha256(index).hexdigest())

    def close(self) -> None:
        self._background.shutdown()
        self._file.close()

    def _append(self, age: int, draft: Draft) -> None:
        digest = hashlib.sha256()
        directory = draft.directory.ravel()
        start = self._end
        for piece in (*draft.pieces, directory):
            digest.update(piece.data)
            self._write(8 * self._end, piece.data.cast("B"))
            self._end += len(piece)
        row = self._index[age // 2]
        row[START], row[DIRECTORY] = start, self._end - len(directory)
        row[SHARDS] = len(draft.directory)
        row[DIRECTORY_CHECKSUM] = checksum(directory, 0, len(directory))
        row[SHA256:] = np.frombuffer(digest.digest(), np.int64)

    def _write(self, offset: int, data: bytes | memoryview) -> None:
        self._file.seek(offset)
        while data:
            data = data[self._file.write(data) :]

    def _wait(self) -> None:
        pending, self._pending = self._pending, None
        if pending:
            pending.result()

    def _listed_end(self) -> int:
        ends = self._index[:, DIRECTORY] + ENTRY_WORDS * self._index[:, SHARDS]
        return max(int(ends.max()), len(HEADER) // 8)
