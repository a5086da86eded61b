"""Checks what the sentences say can be seen on a board, from the tiles' coordinates."""

import re
from itertools import combinations

from tests.review.why.plain import following
from tui2048.game.rules import Spawn, legal_moves, place, slide
from tui2048.solver.rules.board import Move
from tui2048.text.places import cell_name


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
        "is trapped among larger tiles": lambda: is_boxed(position, at),
        "leaves M as the only move": lambda: moves == (text.split()[1],),
        "leaves nothing to merge": lambda: not any(slide(position, move).points for move in moves),
    }
    assert claims[shape](), (text, position)


def check_fact(fact, position, best, other):
    """The clause is true of the other move's board, at the cell that the fact points to."""
    good, bad = (slide(position, move).afterstate for move in (best, other))
    clause, cell = fact.clause, fact.cells[0]
    if found := re.fullmatch(r"risks a (\d) (.*), whose best reply, (\w+), (.*)", clause):
        assert found[2] == cell_name(bad, cell) and not bad.tiles[cell]
        position = place(bad, Spawn(cell, int(found[1])))
        bad, clause = slide(position, Move(found[3])).afterstate, found[4]
        assert any(
            shows(fact.name, clause, position, None, bad, at) for at in range(len(bad.tiles))
        )
    else:
        assert shows(fact.name, clause, position, good, bad, cell), (clause, position, other)


def shows(name, clause, before, good, bad, cell):
    at, held, (_, tile) = divmod(cell, bad.width), bad.tiles[cell], shape_and_tile(clause)
    beside, (y, x), tiles = around(bad, at), at, grid(bad)
    if re.search("at the|in the", clause) and cell_name(bad, cell) not in clause:
        return False

    def merges_after_a_2():
        full = place(bad, Spawn(cell, 2))
        return len({slide(full, move).points for move in legal_moves(full)})

    def is_peak(one, other):
        return one in tiles and other in tiles and max(tiles[one], tiles[other]) < held

    claims = {
        "dead_end": lambda: not held and any(end.is_dead for end, _ in following(bad)),
        "corner_left": lambda: held == tile == max(bad.tiles) and not is_cornered(bad, tile),
        "trapped_tile": lambda: held == tile < min(beside),
        "out_of_order": lambda: (
            held == tile and (is_peak((y, x - 1), (y, x + 1)) or is_peak((y - 1, x), (y + 1, x)))
        ),
        "forced_move": lambda: not held and bad.tiles.count(0) == 1 and merges_after_a_2() <= 1,
        "pair_split": lambda: held == tile and can_merge(before, tile) > can_merge(bad, tile),
        "chain_broken": lambda: held == tile > max(beside),
        "hole": lambda: not held and min(beside) > 4,
        "twins_apart": lambda: held == tile and len(places(bad, tile)) > 1 > can_merge(bad, tile),
        "early_merge": lambda: (
            held == 2 * tile and can_merge(before, tile) and not can_merge(bad, held)
        ),
        "opening": lambda: not held and tile in beside,
        "pair_missed": lambda: (
            can_merge(good, tile) and not any(can_merge(bad, t) for t in bad.tiles if t >= tile)
        ),
        "large_tile_shifted": lambda: held == tile and tile in before.tiles,
        "room_lost": lambda: not held and bad.tiles.count(0) == tile,
    }
    return claims[name]()
