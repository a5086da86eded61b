"""Files to practise from. Each holds games, or a list of positions."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, field

from tui2048.db.support.errors import InputError
from tui2048.formats.files import (
    OnError,
    display_name,
    errors_naming,
    files_named,
    games_in,
    read_bytes,
    read_each,
)
from tui2048.formats.paths import file_and_number
from tui2048.formats.position_list import PositionList
from tui2048.game.record import Record
from tui2048.game.rules import legal_moves
from tui2048.solver.rules.board import Position


@dataclass
class Material:
    games: list[Record] = field(default_factory=list)
    positions: list[Position] = field(default_factory=list)


def read_material(names: Iterable[str], on_error: OnError) -> Material:
    """Reads the games and positions in these files and folders, less any bad file or entry."""
    material = Material()
    for name in files_named(names, on_error):
        try:
            _read_file(name, material, on_error)
        except InputError as error:
            on_error(error)
    return material


def _read_file(name: str, material: Material, on_error: OnError) -> None:
    data = read_bytes(file_and_number(name)[0])
    problems: list[InputError] = []
    games = list(read_each(games_in(name, data), problems.append))
    if not any(record.turns for _, record in games) and _read_list(name, data, material, on_error):
        return
    for game, record in games:
        try:
            with errors_naming(game.name):
                _add(record, material)
        except InputError as error:
            problems.append(error)
    for problem in problems:
        on_error(problem)


def _add(record: Record, material: Material) -> None:
    if record.turns:
        material.games.append(record)
    else:
        material.positions.append(_with_a_choice(record.start))


def _read_list(name: str, data: bytes, material: Material, on_error: OnError) -> bool:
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
