"""The rules of 2048. The solver's kernels are tested against this implementation."""

import functools
import random
from dataclasses import dataclass
from typing import NamedTuple

from tui2048.solver.rules.board import FOUR_CHANCE, Board, Move, Position


class Spawn(NamedTuple):
    cell: int
    """An index into `Position.tiles`."""
    tile: int


class TilePath(NamedTuple):
    """Where one tile went. Two tiles that merge end on the same cell."""

    from_cell: int
    to_cell: int


@dataclass(frozen=True, slots=True)
class Slide:
    """What a legal move does, before the spawn."""

    afterstate: Position
    points: int
    paths: tuple[TilePath, ...]


def slide(position: Position, move: Move) -> Slide | None:
    """Play a move without its spawn. None if it changes nothing, which makes it illegal."""
    tiles = [0] * len(position.tiles)
    paths = []
    points = 0
    for line in _lines(position.width, position.height, move):
        filled = 0
        can_merge = False
        for from_cell in line:
            tile = position.tiles[from_cell]
            if not tile:
                continue
            if can_merge and tiles[line[filled - 1]] == tile:
                tiles[line[filled - 1]] = 2 * tile
                points += 2 * tile
                can_merge = False
            else:
                tiles[line[filled]] = tile
                filled += 1
                can_merge = True
            paths.append(TilePath(from_cell, line[filled - 1]))
    afterstate = Position(tuple(tiles), position.width)
    return None if afterstate == position else Slide(afterstate, points, tuple(paths))


@functools.cache
def _lines(width: int, height: int, move: Move) -> tuple[range, ...]:
    """The cells of each row or column, starting at the wall that the tiles move to."""
    if move in (Move.LEFT, Move.RIGHT):
        lines = [range(row * width, (row + 1) * width) for row in range(height)]
    else:
        lines = [range(column, width * height, width) for column in range(width)]
    return tuple(line if move in (Move.LEFT, Move.UP) else line[::-1] for line in lines)


def legal_moves(position: Position) -> tuple[Move, ...]:
    return tuple(move for move in Move if slide(position, move))


def place(position: Position, spawn: Spawn) -> Position:
    tiles = position.tiles
    return Position((*tiles[: spawn.cell], spawn.tile, *tiles[spawn.cell + 1 :]), position.width)


def spawns_in(afterstate: Position) -> dict[Spawn, float]:
    """Each tile that can appear, with its chance: by empty cell, a 2 before a 4."""
    empty = [cell for cell, tile in enumerate(afterstate.tiles) if not tile]
    return {
        Spawn(cell, tile): chance / len(empty)
        for cell in empty
        for tile, chance in ((2, 1 - FOUR_CHANCE), (4, FOUR_CHANCE))
    }


def random_spawn(position: Position, rng: random.Random) -> Spawn:
    # Only random() is guaranteed to give the same sequence across Python versions.
    empty = [cell for cell, tile in enumerate(position.tiles) if not tile]
    cell = empty[int(rng.random() * len(empty))]
    return Spawn(cell, 4 if rng.random() < FOUR_CHANCE else 2)


def random_opening(board: Board, rng: random.Random) -> Position:
    position = Position.empty(board)
    for _ in range(2):
        position = place(position, random_spawn(position, rng))
    return position
