"""Converts the API's arguments. A wrong type is a TypeError, and a wrong value an InputError."""

import contextlib
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping, Set, Sized
from typing import Any, TypeAlias

from tui2048.db.support.errors import InputError
from tui2048.formats import files
from tui2048.formats.games import parse_game
from tui2048.formats.grids import MAX_SIDE, quoted
from tui2048.formats.paths import exists
from tui2048.formats.positions import parse_position, position_from_rows
from tui2048.formats.tiles import parse_goal
from tui2048.game import game
from tui2048.game.record import Record
from tui2048.solver.rules.board import Board, Position

BoardLike: TypeAlias = Board | str | tuple[int, int]
GoalLike: TypeAlias = int | str
PositionLike: TypeAlias = Position | str | Iterable[Any]
"""A Position, its text, or rows of tiles or one run of them, as lists, tuples or an array."""
RecordLike: TypeAlias = Record | game.Game | str | os.PathLike[str]


def read_game(path: str | os.PathLike[str]) -> Record:
    """Read a game in any format that `tui2048 analyze` reads, or raise InputError."""
    return files.read_game(os.fsdecode(path))


def read_games(source: str | os.PathLike[str]) -> list[Record]:
    """Read every game, or stretch between gaps, in a file or a text. Raises InputError."""
    if _is_file(source):
        return [found.read() for found in files.games_in_file(os.fsdecode(source))]
    with _errors_as_text(str(source)):
        games = files.games_in("game", str(source))
        return [found.read() if games[1:] else found.part.read() for found in games]


def as_board(board: BoardLike) -> Board:
    if isinstance(board, Board | str):
        return Board.parse(str(board))
    if is_pair_of_sides(board):
        return Board.with_sides(*(as_whole_number(side, "a board's side") for side in board))
    raise _wrong_type('a board is a Board, a name like "4x3" or a pair of sides', board)


def as_optional_board(board: BoardLike | None) -> Board | None:
    if board is None or (isinstance(board, str) and not board):
        return None
    return as_board(board)


def is_pair_of_sides(given: object) -> bool:
    is_pair = _is_sequence(given) and isinstance(given, Sized) and len(given) == 2
    return is_pair and not any(map(_is_sequence, _items(given)))


def as_position(position: PositionLike, board: Board | None = None) -> Position:
    """Convert an argument to a Position. `board` says where rows end if the tiles are one run."""
    if isinstance(position, str):
        return parse_position(position)
    if isinstance(position, Position):
        return position if _is_well_made(position) else _remade(position)
    if not _is_sequence(position):
        raise _wrong_type("a position is a Position, its text or rows of tiles", position)
    items = _items(position)
    rows = [_tiles(row) for row in (items if all(map(_is_sequence, items)) else [items])]
    if board and len(rows) == 1 and len(rows[0]) == board.cells:
        made = Position(rows[0], board.width)
    else:
        made = position_from_rows(rows)
    made.check()
    return made


def as_record(record: RecordLike) -> Record:
    """Convert an argument to a Record.

    A str is a file's name or, if there is no such file, the text of a game.
    """
    if isinstance(record, Record):
        return record
    if isinstance(record, game.Game):
        return record.record
    if not isinstance(record, str | os.PathLike):
        raise _wrong_type("a game is a Record, a Game, a path or a replay's text", record)
    if _is_file(record):
        return read_game(record)
    with _errors_as_text(str(record)):
        return parse_game(str(record))


def _is_file(source: str | os.PathLike[str]) -> bool:
    return not isinstance(source, str) or exists(source)


@contextlib.contextmanager
def _errors_as_text(text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"there is no file {quoted(text)}, and as text: {error}") from None


def as_positions(asked: PositionLike | RecordLike) -> list[Position]:
    """List the positions in a position, a game, or any number of both. A str is a position."""
    if isinstance(asked, os.PathLike):
        return [position for record in read_games(asked) for position in record.positions()]
    if isinstance(asked, Record | game.Game):
        record = as_record(asked)
        record.start.check()
        return list(record.positions())
    if not isinstance(asked, Position) and _is_sequence(asked):
        asked = _items(asked)
        if not (asked and all(map(_is_tile_or_row, asked))):
            return [position for each in asked for position in as_positions(each)]
    position = as_position(asked)
    position.check()
    return [position]


def as_whole_number(number: object, name: str) -> int:
    """Convert an argument to an int. It also takes numpy's numbers, and a float such as 5e9."""
    if isinstance(number, numbers.Integral):
        return int(number)
    if not isinstance(number, numbers.Real):
        raise _wrong_type(f"{name} is a whole number", number)
    if not float(number).is_integer():
        raise InputError(f"{name} is a whole number, not {number}")
    return int(float(number))


def as_optional_number(number: object, name: str) -> int | None:
    return None if number is None else as_whole_number(number, name)


def as_goal(goal: GoalLike | None) -> int | None:
    return parse_goal(goal) if isinstance(goal, str) else as_optional_number(goal, "a goal")


def _is_well_made(position: Position) -> bool:
    """Whether a Position holds a tuple of ints that fills whole rows.

    Position's constructor checks nothing, so it may hold a list or an array.
    """
    tiles, width = position.tiles, position.width
    is_plain = type(tiles) is tuple and {type(width), *map(type, tiles)} == {int}
    return is_plain and width > 0 and len(tiles) % width == 0


def _remade(position: Position) -> Position:
    tiles, width = _tiles(position.tiles), as_whole_number(position.width, "a width")
    if width < 1 or len(tiles) % width:
        raise InputError(f"{len(tiles)} tiles do not make rows of {width}")
    return Position(tiles, width)


def _tiles(row: object) -> tuple[int, ...]:
    return tuple(0 if tile is None else as_whole_number(tile, "a tile") for tile in _items(row))


def _is_tile_or_row(given: object) -> bool:
    cells = _items(given) if _is_sequence(given) and isinstance(given, Sized) else [given]
    is_flat = all(cell is None or isinstance(cell, numbers.Real) for cell in cells)
    return is_flat and len(cells) <= MAX_SIDE


def _is_sequence(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | Set)


def _items(sequence: Any) -> list[Any]:
    return list(sequence.tolist() if hasattr(sequence, "tolist") else sequence)


def _wrong_type(expected: str, given: object) -> TypeError:
    return TypeError(f"{expected}, not {type(given).__name__}")
