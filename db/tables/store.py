"""Where a table lives while it is built, and how it takes the place of an older one."""

import contextlib
import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.files import locked, rename
from tui2048.db.support.locations import tables_dir

_PARTIAL, _REPLACED, _DELETED = ".partial", ".replaced", ".deleted"


@dataclass(frozen=True)
class Slot:
    """The folders that belong to one table's name."""

    name: str

    @property
    def partial(self) -> Path:
        """The build in progress. Readers never look here."""
        return tables_dir() / (self.name + _PARTIAL)

    @property
    def _current(self) -> Path:
        return tables_dir() / self.name

    @property
    def _replaced(self) -> Path:
        return tables_dir() / (self.name + _REPLACED)

    def complete(self) -> Path | None:
        """The finished table: the replaced one if a crash fell between `publish`'s renames."""
        return next((path for path in (self._current, self._replaced) if path.is_dir()), None)

    def publish(self) -> Path:
        try:
            if self._current.exists():
                delete_folder(self._replaced)
                rename(self._current, self._replaced)
            rename(self.partial, self._current)
        except PermissionError as error:  # Windows will not rename what another program maps.
            raise Tui2048Error(
                f"the new table is built, but the old one could not be replaced ({error}). "
                "Close any program that uses it and run the same command again."
            ) from error
        self.clean_up()
        return self._current

    def clean_up(self) -> None:
        """Free what a crash left of a replaced or removed table."""
        if self._current.is_dir():
            with contextlib.suppress(OSError):
                delete_folder(self._replaced)
        shutil.rmtree(_trash(self._current), ignore_errors=True)

    def discard_partial(self) -> None:
        delete_folder(self.partial)

    def remove(self) -> None:
        for path in (self.partial, self._replaced, self._current):
            delete_folder(path)

    def locked(self, while_waiting: Callable[[], None]) -> AbstractContextManager[None]:
        return locked(self._current, while_waiting)


def slots() -> list[Slot]:
    """Every name that has a table: finished, unfinished or half removed."""
    folders = (path for path in tables_dir().glob("[0-9]x[0-9]*") if path.is_dir())
    names = {_name_of(folder) for folder in folders}
    return [Slot(name) for name in sorted(names)]


def folder_size(folder: Path) -> int:
    size = 0
    for path in folder.glob("*"):
        with contextlib.suppress(FileNotFoundError):  # A builder may be at work there.
            size += path.stat().st_size
    return size


def _trash(folder: Path) -> Path:
    """The name that a folder takes while it is deleted."""
    return folder.with_name(_name_of(folder) + _DELETED)


def _name_of(folder: Path) -> str:
    return folder.name.partition(".")[0]


def delete_folder(folder: Path) -> None:
    """Delete a folder, if it exists.

    It is renamed first, so that a failure, such as a file in use on Windows, leaves no half table.
    """
    shutil.rmtree(_trash(folder), ignore_errors=True)
    with contextlib.suppress(FileNotFoundError):
        rename(folder, _trash(folder))
        shutil.rmtree(_trash(folder))
