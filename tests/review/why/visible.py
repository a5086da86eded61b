"""Checks what the sentences say can be seen on a board, from the tiles' coordinates."""

import re
from itertools import combinations

from tests.review.why.plain import following
from tui2048.game.rules import legal_moves, place, slide
from tui2048.solver.rules.board import Move


def longest_game(position, limit):
    slides = [slide(position, move) for move in legal_moves(position)] if limit else []
    lengths = (longest_game(end, limit - 1) for s in slides for end, _ in following(s.afterstate))
    return max((1 + length for length in lengths), default=0)


def grid(position):
    return {divmod(cell, position.width): tile for cell, tile in enumerate(position.tiles)}


def around(position, at):
    return [tile for (y, x), tile in grid(position).items() if abs(y - at[0]) + abs(x - at[1]) == 1]


def places(position, tile):
    return [at for at, held in grid(position).items() if held == tile]


def is_corner(position, at):
    return at[0] in (0, position.height - 1) and at[1] in (0, position.width - 1)


def is_cornered(position, tile):
    return any(is_corner(position, at) for at in places(position, tile))


def can_merge(position, tile):
    """Whether two share a row or a column with nothing between them."""
    return any(
        (y1 == y2 or x1 == x2)
        and sum(grid(position)[y, x] for y in range(y1, y2 + 1) for x in range(x1, x2 + 1))
        == 2 * tile
        for (y1, x1), (y2, x2) in combinations(places(position, tile), 2)
    )


def is_boxed(position, at):
    return min(around(position, at)) > grid(position)[at] * 2


def shape_and_tile(text):
    """The words with N for the tile and M for each move."""
    number = re.search(r"\d+", text)
    shape = re.sub(r"\b(left|right|up|down)\b", "M", re.sub(r"\d+", "N", text))
    return shape.replace(" an N", " a N"), number and int(number[0])


def check_effect(text, afterstate, spawn, reply):
    (shape, tile), position = shape_and_tile(text), place(afterstate, spawn)
    at, moves = divmod(spawn.cell, position.width), legal_moves(position)

    def dislodges(move):
        return is_cornered(position, tile) and not is_cornered(
            slide(position, move).afterstate, tile
        )

    claims = {
        "forces the N out of its corner": lambda: moves and all(map(dislodges, moves)),
        "makes it best to take the N out of its corner": lambda: dislodges(reply),
        "comes between the Ns": lambda: can_merge(afterstate, tile) > can_merge(position, tile),
        "takes the corner beside the N": lambda: (
            is_corner(position, at) and tile in around(position, at)
        ),
        "lands beside the N": lambda: tile in around(position, at),
        "is boxed in by larger tiles": lambda: is_boxed(position, at),
        "leaves M as the only move": lambda: moves == (text.split()[1],),
        "leaves nothing to merge": lambda: not any(slide(position, move).points for move in moves),
    }
    assert claims[shape](), (text, position)


def check_difference(text, position, best, other):
    shape, tile = shape_and_tile(text)
    good, bad = (slide(position, move).afterstate for move in (best, other))

    def has_boxed(board):
        return any(is_boxed(board, at) for at in places(board, tile))

    def is_open(board):
        return any(0 in around(board, at) for at in places(board, tile))

    def is_at_wall():
        ((y, x),) = places(position, tile)
        bottom, right = position.height - 1, position.width - 1
        return {Move.LEFT: x == 0, Move.RIGHT: x == right, Move.UP: y == 0, Move.DOWN: y == bottom}

    def merges(move):
        slid = slide(position, move)
        ends = [end for start, end in slid.paths if position.tiles[start] == tile]
        return len(set(ends)) < len(ends)

    claims = {
        "M takes the N out of its corner": (
            [other],
            lambda: (
                is_cornered(position, tile) and is_cornered(good, tile) > is_cornered(bad, tile)
            ),
        ),
        "M puts the N in a corner": (
            [best],
            lambda: (
                is_cornered(good, tile) > (is_cornered(bad, tile) or is_cornered(position, tile))
            ),
        ),
        "M merges the Ns, which M leaves apart": (
            [best, other],
            lambda: merges(best) > (merges(other) or can_merge(bad, tile)),
        ),
        "only M leaves a N boxed in by larger tiles": (
            [other],
            lambda: has_boxed(bad) > has_boxed(good),
        ),
        "only M lets a new tile land beside the N": ([other], lambda: is_open(bad) > is_open(good)),
        "only M leaves two Ns ready to merge": (
            [best],
            lambda: can_merge(good, tile) > can_merge(bad, tile),
        ),
        "M pushes the tiles to the N's side, and M away from it": (
            [best, other],
            lambda: is_at_wall()[best] and {best, other} in ({"left", "right"}, {"up", "down"}),
        ),
    }
    movers, holds = claims[shape]
    assert re.findall(r"\b(left|right|up|down)\b", text) == movers
    assert holds(), (text, position)
