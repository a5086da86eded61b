"""Researchers' logs of 3x3 games: a line for each state, from which the moves are inferred.

A second log of the same form may hold each move's afterstate, which leaves no move in doubt.
"""

import contextlib
import functools
import itertools
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from tui2048.db.support.errors import InputError
from tui2048.formats.splitting import has_replay
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn, place, slide, spawns_in
from tui2048.solver.rules.board import Board, Move, Position, exponent_of

_BOARD = Board(3, 3)
_GAP = r'[ \t\xa0,;"]'
"""A log has spaces between its numbers. A spreadsheet that saves it may put any of these."""
_STATE = re.compile(rf"^{_GAP}*+((?:[0-9]{{1,2}}\b{_GAP}*+){{9}})$", re.MULTILINE)
_GAME_OVER = re.compile(rf"(?:^{_GAP}*+gameover_turn.*\n?)++", re.MULTILINE)
_CONTENT = re.compile(r"^(?![ \t]*+(?:#|```))(?:[^\w\n]|_)*+\w.*", re.MULTILINE)
"""A line that is not a comment, a code fence, a rule or an empty row."""
_HEADING = re.compile(r"\W*+[^\W\d]")


class _Game(NamedTuple):
    """One game's part of a log."""

    first_line: int
    """The number in the log of the text's first line."""
    text: str
    ending: str
    """The line that says that the game is over, or nothing if the log stops before it."""


class _Line(NamedTuple):
    place: str
    """Where it is, in words."""
    position: Position


def is_log(text: str) -> bool:
    """A log that stops in its first game must be told from a list of positions, written as tiles.

    Its second line follows from its first, and one of the first few has the exponent 1.
    """
    if _GAME_OVER.search(text):
        return True
    states = list(map(_position, itertools.islice(_STATE.finditer(text, 0, 1000), 3)))
    follows = states[1:] and _turns_between(_afterstates(states[0]), states[1])
    return bool(follows) and any(2 in state.tiles for state in states)


def afterstates_name(name: str) -> str | None:
    """The name of the file that holds a log's afterstates: after-state.txt for state.txt."""
    start, _, end = name.rpartition("state")
    return f"{start}after-state{end}" if "state" in Path(name).name else None


def game_readers(states: str, afterstates: str) -> list[Callable[[], Record]]:
    """For each game of a log, what reads it or raises InputError. `afterstates` may be empty."""
    if not _STATE.search(states):
        raise InputError("this log has no line of nine exponents, as a 3x3 game's state.txt has")
    games = _split(states)
    if _holds_afterstates(games[0]):
        raise InputError(
            "this log holds afterstates; name the state.txt of these games, "
            "which is read together with an after-state.txt beside it"
        )
    pairs = itertools.zip_longest(games, _split(afterstates)[: len(games)])
    return [functools.partial(_read, game, settling) for game, settling in pairs]


def _split(text: str) -> list[_Game]:
    """The games of a log. Headings and notes after the last are left out."""
    games, start, line = [], 0, 1
    for ending in _GAME_OVER.finditer(text):
        games.append(_Game(line, text[start : ending.start()], ending[0]))
        start, line = ending.end(), line + text.count("\n", start, ending.end())
    rest = _Game(line, text[start:], "")
    return [*games, rest] if next(_content(rest), None) else games


def _holds_afterstates(game: _Game) -> bool:
    """Whether the lines follow one another as afterstates do, and not as states do."""
    with contextlib.suppress(InputError):
        are_states = True
        for before, after in itertools.pairwise(line.position for line in _lines(game)):
            states = (place(before, spawn) for spawn in spawns_in(before))
            if not any(after in _afterstates(state).values() for state in states):
                return False
            are_states = are_states and bool(_turns_between(_afterstates(before), after))
        return not are_states
    return False


def _read(game: _Game, afterstates: _Game | None) -> Record:
    """The game of these states. Where several moves lead to the next, its move is unknown."""
    states = _lines(game)
    settling = _lines(afterstates, " of the afterstates") if afterstates else iter(())
    if not (first := next(states, None)):
        raise InputError(f"line {game.first_line:,}: the game that ends here has no states")
    first.position.check()
    last, turns, unknown = first, [], set()
    for number, state in enumerate(states, 1):
        fitting = _turns_between(_moves_from(last, next(settling, None)), state.position)
        if not fitting:
            raise InputError(
                f"{state.place}: no move and new tile lead to this state from the one before it"
                + (", by way of that one's afterstate" if afterstates else "")
            )
        if len(fitting) > 1:
            unknown.add(number)
        turns.append(fitting[0])
        last = state
    # Some loggers put the ending in place of the last line, and then the end is two moves away.
    is_one_move_short = _stated("gameover_turn", game.ending) == len(turns) + 1
    if is_one_move_short and (afterstate := next(settling, None)):
        turns += _last_turn(_moves_from(last, afterstate), _stated("progress", game.ending))
    return Record(first.position, tuple(turns), unknown_moves=frozenset(unknown))


def _content(game: _Game) -> Iterator[tuple[int, str]]:
    """The lines that should be states, with their numbers. Headings may come before the first."""
    number, counted, has_begun = game.first_line, 0, False
    for line in _CONTENT.finditer(game.text):
        number, counted = number + game.text.count("\n", counted, line.start()), line.start()
        has_begun = has_begun or not _HEADING.match(line[0]) or has_replay(line[0])
        if has_begun:
            yield number, line[0].rstrip()


def _lines(game: _Game, of_what: str = "") -> Iterator[_Line]:
    for number, line in _content(game):
        where = f"line {number:,}{of_what}"
        if not (state := _STATE.match(line)):
            raise InputError(f"{where}: {line[:40]!r} is not the nine exponents of a 3x3 board")
        position = _position(state)
        if (largest := max(position.tiles)) > _BOARD.max_tile:
            raise InputError(f"{where}: {exponent_of(largest)} is the exponent of no tile on 3x3")
        yield _Line(where, position)


def _position(state: re.Match[str]) -> Position:
    exponents = map(int, re.findall("[0-9]+", state[1]))
    return Position(tuple(1 << power if power else 0 for power in exponents), _BOARD.width)


def _stated(name: str, ending: str) -> int | None:
    figure = re.search(rf"{name}\W{{1,9}}([0-9]{{1,9}})", ending)
    return int(figure[1]) if figure else None


def _afterstates(state: Position) -> dict[Move, Position]:
    return {move: slid.afterstate for move in Move if (slid := slide(state, move))}


def _moves_from(state: _Line, afterstate: _Line | None) -> dict[Move, Position]:
    """The moves that may have been played, with their afterstates. No two have the same."""
    moves = _afterstates(state.position)
    if afterstate is None:
        return moves
    if played := {move: after for move, after in moves.items() if after == afterstate.position}:
        return played
    raise InputError(
        f"no move leads from {state.place} to {afterstate.place}; "
        "if those are of other games, move their file away"
    )


def _turns_between(moves: dict[Move, Position], state: Position) -> list[Turn]:
    """Each of these moves that one new tile takes to the state, with that tile."""
    turns = []
    for move, afterstate in moves.items():
        changed = [cell for cell, tile in enumerate(afterstate.tiles) if tile != state.tiles[cell]]
        spawn = Spawn(changed[0], state.tiles[changed[0]]) if len(changed) == 1 else None
        if spawn and spawn.tile in (2, 4) and not afterstate.tiles[spawn.cell]:
            turns.append(Turn(move, spawn))
    return turns


def _last_turn(moves: dict[Move, Position], progress: int | None) -> list[Turn]:
    """The turn that ended the game, if only one can have. `progress` is half the last tile sum."""
    turns = [
        Turn(move, spawn)
        for move, afterstate in moves.items()
        for spawn in spawns_in(afterstate)
        if (end := place(afterstate, spawn)).is_dead and progress in (None, end.age // 2)
    ]
    return turns if len(turns) == 1 else []
