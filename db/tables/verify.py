"""Checks every byte of a table's files. No numba here."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from tui2048.db.support.errors import DamagedTableError
from tui2048.db.tables.manifest import Manifest, read_small_file
from tui2048.db.tables.stream_index import age_digests, read_index, section_span

_CHUNK = 1 << 22


def verify_files(folder: Path, manifest: Manifest, ages_of: Callable[[str], range]) -> None:
    """Raise DamagedTableError at the first fault. Each file is read once, from start to end."""
    for name, record in manifest.files.items():
        path = folder / name
        if path.suffix == ".npy":
            read_small_file(path, record)
            continue
        index = read_index(path, record, ages_of(name))
        sections = sorted(age_digests(index).items(), key=lambda item: section_span(index, item[0]))
        with path.open("rb") as file:
            for age, expected in sections:
                start, end = section_span(index, age)
                file.seek(8 * start)
                digest = hashlib.sha256()
                for offset in range(8 * start, 8 * end, _CHUNK):
                    digest.update(file.read(min(_CHUNK, 8 * end - offset)))
                if digest.hexdigest() != expected:
                    raise DamagedTableError(path, f"age {age} does not match its SHA-256")
