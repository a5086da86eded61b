"""Failures whose message is written for the user."""

from pathlib import Path


class Tui2048Error(Exception):
    """A failure that a user can bring about. The message names the cause and any cure."""


class InputError(Tui2048Error, ValueError):
    """A position, game, name or option that makes no sense."""


class DamagedTableError(Tui2048Error):
    """A table's file is not what was written."""

    def __init__(self, path: Path, problem: str, cure: str | None = None) -> None:
        cure = cure or f"Run `tui2048 db remove {path.parent.name}`, then build the table again."
        super().__init__(f"{path} is damaged: {problem}. {cure}")
        self.path = path
        self.problem = problem
