"""Appends sections to a stream file, hashing and writing while the solver goes on."""

import hashlib
import os
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tui2048.db.support.errors import DamagedTableError
from tui2048.db.tables.layout import ENTRY_WORDS, HEADER
from tui2048.db.tables.manifest import FileRecord
from tui2048.db.tables.sections import Draft, Section, checked_section, checksum
from tui2048.db.tables.stream_index import (
    DIRECTORY,
    DIRECTORY_CHECKSUM,
    SHA256,
    SHARDS,
    START,
    Index,
    section_span,
    stored_rows,
)

_BACKGROUND_BITS = 8 << 20  # Below this, waking a thread costs more than it saves.


class StreamWriter:
    """Opens a stream with the sections that `index` lists, and drops whatever follows them."""

    def __init__(self, path: Path, index: Index) -> None:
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

    @property
    def size(self) -> int:
        """The file's size in bytes, without the index."""
        self._wait()
        return 8 * self._end

    def read(self, age: int) -> Section:
        """Read back and check a section that was appended. Ages that have none read as empty."""
        self._wait()
        start, end = section_span(self._index, age)
        words = np.empty(end - start, np.int64)
        self._file.seek(8 * start)
        unread = words.view(np.uint8).data
        while unread and (count := self._file.readinto(unread)):
            unread = unread[count:]
        return checked_section(words, self._index, age, self.path)

    def forget_after(self, age: int) -> None:
        """Unlist the later ages of a stream written in increasing order. `shrink` frees them."""
        self._wait()
        self._index[age // 2 + 1 :] = 0

    def shrink(self) -> None:
        self._end = self._listed_end()
        self._file.truncate(8 * self._end)

    def sync(self) -> Index:
        """Put all that was appended on disk; return the index that reopens the stream."""
        self._wait()
        os.fsync(self._file.fileno())
        return self._index

    def finish(self, ages: range) -> FileRecord:
        self._wait()
        index = stored_rows(self._index, ages).tobytes()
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
        for piece in [*draft.pieces, directory]:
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
