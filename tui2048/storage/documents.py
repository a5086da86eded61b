"""Small JSON files that have a version and are replaced atomically."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from filelock import FileLock

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.files import replacing

MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
"""What reading JSON of the wrong shape can raise."""


class UnreadableFileError(Tui2048Error):
    """The file is damaged, or the system will not let it be read."""


class NewerFileError(Tui2048Error):
    """The file is from a newer version of the program, and must be left as it is."""


def read_document(path: Path, version: int) -> dict[str, Any]:
    """The document's fields. Empty if there is no file."""
    data = read_data(path)
    return {} if data is None else fields_of(path, parse_json(path, data), version)


def read_data(path: Path) -> bytes | None:
    """None if there is no file."""
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise UnreadableFileError(f"{path} cannot be read ({error.strerror})") from None


def parse_json(
    path: Path, data: bytes, make_object: Callable[[list[tuple[str, Any]]], Any] | None = None
) -> Any:
    """Raises UnreadableFileError, with the line and column of a syntax error."""
    try:
        return json.loads(data, object_pairs_hook=make_object)
    except json.JSONDecodeError as error:
        before, cause = error.doc[: error.pos], _syntax_fault(error)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding, "replace")
        cause = "save it as UTF-8"
    except (ValueError, RecursionError):
        raise UnreadableFileError(f"{path} is damaged (it is not JSON)") from None
    line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    raise UnreadableFileError(f"{path} is damaged at line {line}, column {column} ({cause})")


def _syntax_fault(error: json.JSONDecodeError) -> str:
    if error.doc[: error.pos].rstrip().endswith(",") and error.doc.startswith(
        ("}", "]"), error.pos
    ):
        return f"a trailing comma before {error.doc[error.pos]}"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def fields_of(path: Path, document: object, version: int) -> dict[str, Any]:
    """All but the document's version, which must be no later than `version`."""
    if not isinstance(document, dict) or type(document.get("version")) is not int:
        raise UnreadableFileError(f"{path} is damaged (it has no version)")
    if document.pop("version") > version:
        raise NewerFileError(f"{path} is from a newer tui2048 and is left as it is")
    return document


def write_document(path: Path, version: int, fields: dict[str, Any]) -> None:
    """The caller must hold the document's `write_lock`."""
    text = json.dumps({"version": version, **fields}, indent=2, ensure_ascii=False) + "\n"
    write_data(path, text.encode(errors="backslashreplace"))  # As JSON escapes a lone surrogate.


def write_data(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path, sync=False) as file:
        file.write(data)


def write_lock(lock_path: Path, timeout: float = 1) -> FileLock:
    """Keeps other instances from writing. Entering it raises an OSError after `timeout` seconds."""
    lock_path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(lock_path, timeout=timeout)
