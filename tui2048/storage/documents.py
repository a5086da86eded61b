"""Small JSON files that have a version and are replaced atomically."""

import json
from pathlib import Path
from typing import Any

from filelock import FileLock

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.files import replacing

MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
"""What reading JSON of the wrong shape can raise."""


class UnreadableFileError(Tui2048Error):
    """The file is damaged, and may be replaced."""


class NewerFileError(Tui2048Error):
    """The file is from a newer version of the program, and must be left as it is."""


def read_document(path: Path, version: int) -> dict[str, Any]:
    """The document's fields. Empty if there is no file."""
    try:
        document = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise UnreadableFileError(f"{path} cannot be read ({error.strerror})") from None
    except (ValueError, RecursionError):
        raise UnreadableFileError(f"{path} is damaged (it is not JSON)") from None
    if not isinstance(document, dict) or type(document.get("version")) is not int:
        raise UnreadableFileError(f"{path} is damaged (it has no version)")
    if document.pop("version") > version:
        raise NewerFileError(f"{path} is from a newer tui2048 and is left as it is")
    return document


def write_document(path: Path, version: int, fields: dict[str, Any]) -> None:
    """The caller must hold the document's `write_lock`."""
    text = json.dumps({"version": version, **fields}, indent=2) + "\n"
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path, sync=False) as file:
        file.write(text.encode())


def write_lock(lock_path: Path, timeout: float = 1) -> FileLock:
    """Keeps other instances from writing. Entering it raises an OSError after `timeout` seconds."""
    lock_path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(lock_path, timeout=timeout)
