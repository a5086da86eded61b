"""Reads each fact from the board after a move. No value is looked at."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from tui2048.game.rules import place, spawns_in
from tui2048.review.facts.shape import LARGE, Played, Shape

_ENOUGH_ROOM = 4
"""Empty cells and ready merges together. More than this is no better."""


class Sign(NamedTuple):
    """How much of a fact a board shows, and where."""

    size: float
    """More is worse. It compares only with the same fact's size after another move."""
    cells: Sequence[int]
    """With none, there is nothing to point at, and an explanation leaves the fact out."""


_ABSENT = Sign(0, ())


def _counted(cells: Sequence[int]) -> Sign:
    return Sign(len(cells), cells)


def _weighed(board: Shape, cells: Sequence[int]) -> Sign:
    return Sign(sum(board.tiles[cell] for cell in cells), cells)


def dead_end(board: Played) -> Sign:
    """The chance that the new tile ends the game."""
    if len(board.empty) > 1:
        return _ABSENT
    spawns = spawns_in(board.position).items()
    chance = math.fsum(chance for spawn, chance in spawns if place(board.position, spawn).is_dead)
    return Sign(chance, board.empty) if chance else _ABSENT


def is_doomed(board: Played) -> bool:
    """Whether every new tile ends the game."""
    return math.isclose(dead_end(board).size, 1)


def forced_move(board: Played) -> Sign:
    """A new 2 fills the board, and leaves one merge to play, or none."""
    if len(board.empty) > 1 or len(board.pairs) > 1:
        return _ABSENT
    (spawn, _) = spawns_in(board.position)
    return _counted(board.empty if len(Shape(place(board.position, spawn)).pairs) <= 1 else ())


def corner_left(board: Played) -> Sign:
    if board.largest < LARGE or board.is_cornered:
        return _ABSENT
    return Sign(board.distance_from_corner(board.anchor), [board.anchor])


def opening(board: Played) -> Sign:
    """The empty cells beside large tiles, weighed by those tiles."""
    exposed = {
        cell: sum(tile for tile in board.around[cell] if tile >= LARGE) for cell in board.empty
    }
    return Sign(sum(exposed.values()), [cell for cell, tiles in exposed.items() if tiles])


def out_of_order(board: Played) -> Sign:
    """The large tiles that stand between two smaller ones, or gaps, in a row or a column."""
    tiles = board.tiles
    return _counted(
        [
            cell
            for one, cell, other in board.triples
            if tiles[cell] >= LARGE and tiles[one] < tiles[cell] > tiles[other]
        ]
    )


def chain_broken(board: Played) -> Sign:
    """The tiles from 8 up, but for the largest, with none beside them that is at least as large."""
    cells = enumerate(zip(board.tiles, board.around, strict=True))
    cut_off = [cell for cell, (tile, around) in cells if max(around) < tile]
    return _weighed(board, [cell for cell in cut_off if 8 <= board.tiles[cell] < board.largest])


def trapped_tile(board: Played) -> Sign:
    """The tiles with only larger ones beside them."""
    cells = enumerate(zip(board.tiles, board.around, strict=True))
    return _counted([cell for cell, (tile, around) in cells if 0 < tile < min(around)])


def hole(board: Played) -> Sign:
    """The empty cells in which any new tile would be trapped."""
    return _counted([cell for cell in board.empty if min(board.around[cell]) >= 8])


def pair_split(board: Played) -> Sign:
    """The tiles that were ready to merge, and now have neither merged nor are ready to."""
    used = {board.tiles[cell] // 2 for cell in board.merged}
    split = set(board.before.pairs) - used - set(board.pairs)
    return Sign(sum(split), board.cells_of(max(split))) if split else _ABSENT


def twins_apart(board: Played) -> Sign:
    """The equal tiles from 4 up of which no two are ready to merge."""
    tiles = board.tiles
    apart = {tile for tile in tiles if tile >= 4 and tiles.count(tile) > 1} - set(board.pairs)
    return _weighed(board, [cell for cell, tile in enumerate(tiles) if tile in apart])


def pair_missed(board: Played) -> Sign:
    """The smaller the largest tile that is ready to merge, the more of this there is."""
    tile = max(board.pairs, default=0)
    return Sign(-tile, board.cells_of(tile) if tile else board.empty)


def early_merge(board: Played) -> Sign:
    """What the move merges now.

    Merging more is as often right as wrong. So the fact shows only where the move makes neither the
    largest tile nor one that is ready to merge again.
    """
    made = [board.tiles[cell] for cell in board.merged]
    is_early = {board.largest, *board.pairs}.isdisjoint(made)
    return Sign(sum(made), board.merged if is_early else ())


def large_tile_shifted(board: Played) -> Sign:
    cell = max(board.shifted, key=board.tiles.__getitem__, default=None)
    return _ABSENT if cell is None or board.tiles[cell] < LARGE else _weighed(board, [cell])


def room_lost(board: Played) -> Sign:
    """How far the empty cells and the ready merges fall short of enough."""
    lack = _ENOUGH_ROOM - len(board.empty) - len(board.pairs)
    return Sign(lack, board.empty) if lack > 0 else _ABSENT
