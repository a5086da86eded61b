"""The .rpl files in which 2048EndgameTablebase's tester keeps its games."""

import struct

from tui2048.db.support.errors import InputError
from tui2048.formats.opening import OFF_BOARD
from tui2048.formats.positions import open_rectangle, parse_position
from tui2048.game.record import Record, Turn, play_turn
from tui2048.game.rules import Spawn
from tui2048.solver.rules.board import Move, exponent_of

_ENTRY = struct.Struct("<QB16x")
"""The position before a move, the move with its spawn, and four chances that we do not use."""
_END_MARK = struct.pack("<B4I", 88, 666666666, 233333333, 314159265, 987654321)
_ROW_OF_WALLS = b"\xff\xff"
_MOVES = (Move.LEFT, Move.RIGHT, Move.UP, Move.DOWN)


def is_rpl(data: bytes) -> bool:
    return _without_line_break(data).endswith(_END_MARK)


def is_cut_off_rpl(data: bytes) -> bool:
    """With no end mark, only the first position tells: a small board's last row is all wall."""
    if len(data) < _ENTRY.size or not data.startswith(_ROW_OF_WALLS):
        return False
    try:
        parse_position(f"{_ENTRY.unpack_from(data)[0]:016x}")
    except InputError:
        return False
    return True


def _without_line_break(data: bytes) -> bytes:
    """The data without a final line break, which an editor may have added."""
    return data.rstrip(b"\r\n")


def read_rpl(data: bytes) -> Record:
    data = _without_line_break(data)
    if len(data) % _ENTRY.size:
        raise InputError("the 2048EndgameTablebase replay is damaged: bytes are missing or added")
    entries = [(f"{code:016x}", event) for code, event in _ENTRY.iter_unpack(data)][:-1]
    if not entries:
        raise InputError("the 2048EndgameTablebase replay has no moves")
    first_code = entries[0][0]
    rows, columns = open_rectangle(first_code)
    cells = [4 * row + column for row in rows for column in columns]
    start = position = parse_position(first_code)
    turns = []
    for number, (code, event) in enumerate(entries, 1):
        exponents = list(map(exponent_of, position.tiles))
        if [int(code[cell], 16) for cell in cells] != exponents:
            raise InputError(
                f"move {number}: its position is not the one that the last move led to"
            )
        cell = event >> 1 & 15
        spawn = Spawn(cells.index(cell) if cell in cells else OFF_BOARD, 2 << (event & 1))
        turns.append(Turn(_MOVES[event >> 5 & 3], spawn))
        position = play_turn(position, turns[-1], number).after
    return Record(start, tuple(turns))
