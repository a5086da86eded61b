"""The .rpl files in which 2048EndgameTablebase's tester keeps its games."""

import struct

from tui2048.db.support.errors import InputError
from tui2048.formats.opening import OFF_BOARD
from tui2048.formats.positions import open_rectangle, parse_position
from tui2048.game.record import Record, Turn, play_turn
from tui2048.game.rules import Spawn
from tui2048.solver.rules.board import Move, Position, exponent_of
from tui2048.text.phrases import format_count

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


def read_rpl(data: bytes) -> list[tuple[Record, str]]:
    """Each stretch of moves that follow one another, with words for the gap before it."""
    data = _without_line_break(data)
    if len(data) % _ENTRY.size:
        raise InputError("the 2048EndgameTablebase replay is damaged: bytes are missing or added")
    entries = [(f"{code:016x}", event) for code, event in _ENTRY.iter_unpack(data)][:-1]
    if not entries:
        raise InputError("the 2048EndgameTablebase replay has no moves")
    stretches: list[tuple[Record, str]] = []
    done, end = 0, None
    while done < len(entries):
        record, next_end = _stretch(entries, done)
        stretches.append((record, _gap(end, record.start, done) if end else ""))
        done, end = done + len(record.turns), next_end
    return stretches


def _stretch(entries: list[tuple[str, int]], first: int) -> tuple[Record, Position]:
    """The moves from this entry up to the next gap, and the position that they lead to."""
    try:
        start = position = parse_position(entries[first][0])
    except InputError as error:
        raise InputError(f"move {first + 1}: {error}") from None
    rows, columns = open_rectangle(entries[first][0])
    cells = [4 * row + column for row in rows for column in columns]
    turns = []
    for index in range(first, len(entries)):
        code, event = entries[index]
        if [int(code[cell], 16) for cell in cells] != list(map(exponent_of, position.tiles)):
            break
        cell = event >> 1 & 15
        spawn = Spawn(cells.index(cell) if cell in cells else OFF_BOARD, 2 << (event & 1))
        turns.append(Turn(_MOVES[event >> 5 & 3], spawn))
        position = play_turn(position, turns[-1], index + 1).after
    return Record(start, tuple(turns)), position


def _gap(before: Position, after: Position, moves_before: int) -> str:
    """The file does not number its moves, but each adds a 2 or a 4 to the sum of the tiles."""
    where = f"after the file's move {moves_before:,}"
    added = after.age - before.age
    if added <= 0 or after.board != before.board:
        return f"a jump to another position {where}"
    least, most = -(-added // 4), added // 2
    count = format_count(most, "move")
    return f"a gap of {count if least == most else f'{least:,} to {count}'} {where}"
