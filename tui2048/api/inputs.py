"""Converts the API's arguments, which may be objects or their text."""

import os

from tui2048.formats import files
from tui2048.formats.positions import parse_position
from tui2048.game.record import Record
from tui2048.solver.rules.board import Board, Position


def read_game(path: str | os.PathLike[str]) -> Record:
    """Read a game in any format that `tui2048 analyze` reads, or raise InputError."""
    return files.read_game(os.fspath(path))


def as_board(board: Board | str) -> Board:
    return Board.parse(str(board))


def as_position(position: Position | str) -> Position:
    return parse_position(position) if isinstance(position, str) else position
