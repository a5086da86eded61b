"""Files to practise from. Each holds a game, or a list of positions."""

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from tui2048.db.support.errors import InputError
from tui2048.formats.files import display_name, errors_naming, files_named, read_bytes
from tui2048.formats.games import MAX_BYTES, parse_game_bytes
from tui2048.formats.position_list import PositionList
from tui2048.game.record import Record
from tui2048.game.rules import legal_moves
from tui2048.solver.rules.board import Position


@dataclass
class Material:
    games: list[Record] = field(default_factory=list)
    positions: list[Position] = field(default_factory=list)


def read_material(names: Iterable[str], on_error: Callable[[InputError], None]) -> Material:
    """Reads the games and positions in these files and folders, less any bad file or entry."""
    material = Material()
    for name in files_named(names, on_error):
        try:
            _read_file(name, material, on_error)
        except InputError as error:
            on_error(error)
    return material


def _read_file(name: str, material: Material, on_error: Callable[[InputError], None]) -> None:
    data = read_bytes(name)
    with errors_naming(name):
        try:
            record = parse_game_bytes(data)
        except InputError:
            if len(data) > MAX_BYTES or not _read_list(name, data, material, on_error):
                raise
            return
        if record.turns:
            material.games.append(record)
        elif not _read_list(name, data, material, on_error):
            material.positions.append(_with_a_choice(record.start))


def _read_list(
    name: str, data: bytes, material: Material, on_error: Callable[[InputError], None]
) -> bool:
    """Adds a list's positions. If it has none, returns False and adds or reports nothing."""
    problems, is_list = [], False
    for entry in PositionList(io.BytesIO(data).read, patience=None):
        if _is_decoration(entry.text):
            continue
        try:
            position, is_list = entry.position(), True
            material.positions.append(_with_a_choice(position))
        except InputError as error:
            problems.append(f"{display_name(name)}, line {entry.line_numbers[0]}: {error}")
    for problem in problems if is_list else ():
        on_error(InputError(problem))
    return is_list


def _is_decoration(text: str) -> bool:
    """Whether a line is a comment, a code fence, a rule or a spreadsheet's empty row."""
    return text.lstrip().startswith(("#", "```")) or not any(map(str.isalnum, text))


def _with_a_choice(position: Position) -> Position:
    if len(legal_moves(position)) < 2:
        raise InputError(f"there is no choice of move in {position}")
    return position
