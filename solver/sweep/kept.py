"""The folders in which sweeps keep their patterns, restart points and answers. No numba here."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from tui2048.db.support.files import locked
from tui2048.db.support.locations import sweeps_dir
from tui2048.db.tables.store import delete_folder, folder_size
from tui2048.solver.rules.board import Board

LAYOUT_VERSION = 1
"""The version of the layout of the patterns' ranks and of an age's values.

A file with another is made afresh.
"""
PATTERNS = "patterns.npz"
ANSWERS = "answers.npz"


@dataclass(frozen=True)
class Kept:
    name: str

    @staticmethod
    def patterns(board: Board) -> "Kept":
        return Kept(f"{board}-patterns")

    @staticmethod
    def restarts(board: Board, goal: int | None) -> "Kept":
        return Kept(f"{board}-goal{goal}-restarts" if goal else f"{board}-restarts")

    @staticmethod
    def answers(board: Board, goal: int | None) -> "Kept":
        return Kept(f"{board}-goal{goal}-answers" if goal else f"{board}-answers")

    @property
    def board_name(self) -> str:
        return self.name.partition("-")[0]

    @property
    def kind(self) -> str:
        return self.name.rpartition("-")[2]

    @property
    def folder(self) -> Path:
        return sweeps_dir() / self.name

    @property
    def size(self) -> int:
        return folder_size(self.folder)

    def locked(self, while_waiting: Callable[[], None]) -> AbstractContextManager[None]:
        """Lock this folder.

        Answers share the lock of their restart points, since one sweep writes both.
        """
        return locked(
            sweeps_dir() / self.name.removesuffix("-answers").removesuffix("-restarts"),
            while_waiting,
        )

    def remove(self) -> None:
        delete_folder(self.folder)


def everything_kept() -> list[Kept]:
    """List the folders that sweeps keep, including any that is half removed and has a suffix."""
    folders = (path for path in sweeps_dir().glob("[0-9]x[0-9]-*") if path.is_dir())
    return [Kept(name) for name in sorted({folder.stem for folder in folders})]
