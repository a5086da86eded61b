"""The rules of 2048. The solver's kernels are tested against this statement of them."""

import functools
import random
from dataclasses import dataclass
from typing import NamedTuple

from tui2048.solver.rules.board import FOUR_CHANCE, Board, Move, Position


class Spawn(NamedTuple):
    cell: int
    """An index into `Position.tiles`."""
    tile: int


class Journey(NamedTuple):
    """Where one tile went. Two tiles that merge share a target."""

    source: int
    target: int


@dataclass(frozen=True, slots=True)
class Slide:
    """What a legal move does, before the spawn."""

    after: Position
    points: int
    journeys: tuple[Journey, ...]


def slide(position: Position, move: Move) -> Slide | None:
    """Play a move without its spawn. None if it changes nothing, which makes it illegal."""
    tiles = [0] * len(position.tiles)
    journeys = []
    points = 0
    for line in _lines(position.width, position.height, move):
        filled = 0
        can_merge = False
        for source in line:
            tile = position.tiles[source]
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
            journeys.append(Journey(source, line[filled - 1]))
    after = Position(tuple(tiles), position.width)
    return None if after == position else Slide(after, points, tuple(journeys))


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


def random_spawn(position: Position, generator: random.Random) -> Spawn:
    # Only random() is promised to repeat across Python versions.
    empty = [cell for cell, tile in enumerate(position.tiles) if not tile]
    cell = empty[int(generator.random() * len(empty))]
    return Spawn(cell, 4 if generator.random() < FOUR_CHANCE else 2)


def random_opening(board: Board, generator: random.Random) -> Position:
    position = Position.empty(board)
    for _ in range(2):
        position = place(position, random_spawn(position, generator))
    return position
