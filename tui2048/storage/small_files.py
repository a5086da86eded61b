"""Small files that are replaced whole, never torn, and the versioned JSON in most of them."""

import json
import os
from pathlib import Path
from typing import Any

from tui2048.db.support.errors import Tui2048Error


class UnreadableFileError(Tui2048Error):
    """The file is damaged, and may be replaced."""


class NewerFileError(Tui2048Error):
    """The file is from a newer version of the program, and must be left as it is."""


def read_document(path: Path, version: int) -> dict[str, Any]:
    """The document's fields, none if there is no file."""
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
    replace_file(path, (json.dumps({"version": version, **fields}, indent=2) + "\n").encode())


def replace_file(path: Path, content: bytes) -> None:
    """Unlike a table's files, these need no lock and never wait for the disk: a key may be next."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
