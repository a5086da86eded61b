"""The small file that describes a table, and holds the digests of its other files."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from tui2048.db.support.errors import DamagedTableError, Tui2048Error
from tui2048.db.support.files import replacing
from tui2048.db.tables.layout import FORMAT_VERSION, MANIFEST, OPTIMAL_VERSION

_SIZE_LIMIT = 1 << 20


class FileRecord(NamedTuple):
    size: int
    sha256: str
    """The digest of the file; for a stream, of only its index, which has each age's own digest."""


@dataclass(frozen=True)
class Manifest:
    about: dict[str, Any]
    """The solver's description of the table."""
    files: dict[str, FileRecord]
    version: int = FORMAT_VERSION

    def write(self, folder: Path) -> None:
        files = {name: record._asdict() for name, record in self.files.items()}
        content = {"version": self.version, "about": self.about, "files": files}
        with replacing(folder / MANIFEST) as file:
            file.write(_render(content))

    @staticmethod
    def read(folder: Path) -> "Manifest":
        path = folder / MANIFEST
        try:
            with path.open("rb") as file:
                content = json.loads(file.read(_SIZE_LIMIT))
            is_intact = content.pop("sha256") == _digest(content)
        except FileNotFoundError:
            raise DamagedTableError(path, "it is missing") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise DamagedTableError(path, "it is not a manifest") from None
        if not is_intact:
            raise DamagedTableError(path, "it fails its checksum")
        if content["version"] > OPTIMAL_VERSION:
            raise Tui2048Error(f"{path} was written by a newer tui2048; upgrade to use it")
        files = {name: FileRecord(**record) for name, record in content["files"].items()}
        return Manifest(content["about"], files, content["version"])


def _digest(content: dict[str, Any]) -> str:
    compact = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(compact.encode()).hexdigest()


def _render(content: dict[str, Any]) -> bytes:
    return json.dumps({**content, "sha256": _digest(content)}, indent=1).encode()


def check_size(path: Path, record: FileRecord) -> None:
    if not path.is_file():
        raise DamagedTableError(path, "it is missing")
    if (size := path.stat().st_size) != record.size:
        raise DamagedTableError(path, f"it has {size:,} bytes, not {record.size:,}")


def write_small_file(path: Path, content: bytes) -> FileRecord:
    with replacing(path) as file:
        file.write(content)
    return FileRecord(len(content), hashlib.sha256(content).hexdigest())


def read_small_file(path: Path, record: FileRecord) -> bytes:
    check_size(path, record)
    content = path.read_bytes()
    if hashlib.sha256(content).hexdigest() != record.sha256:
        raise DamagedTableError(path, "it fails its checksum")
    return content
