"""Simulated players with a planted habit. Their rules are written apart from the coach's facts."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from harness.players import Choice, PlayedGame, Player
from tui2048.db.support.bits import Floats, Words
from tui2048.review.verdict.slips import Decision
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.rules.arrays import unpack_array
from tui2048.solver.rules.board import MOVES
from tui2048.solver.rules.moves import unpack
from tui2048.solver.tables.source import Source

Rule = Callable[[Choice], Floats]
"""How much a habit likes each move."""


def _tiles(choice: Choice) -> Words:
    """The afterstates' tiles, by game, move, row and column."""
    board = choice.board
    tiles = unpack_array(choice.afterstates.ravel(), board).astype(np.int64)
    return tiles.reshape(-1, 4, board.height, board.width)


def _equal_neighbours(tiles: Words) -> Floats:
    across = (tiles[..., 1:] == tiles[..., :-1]) * tiles[..., 1:]
    down = (tiles[..., 1:, :] == tiles[..., :-1, :]) * tiles[..., 1:, :]
    return 1.0 * np.maximum(across.max(axis=(-2, -1)), down.max(axis=(-2, -1)))


def grabs_merges(choice: Choice) -> Floats:
    return 1.0 * choice.points


def puts_off_merges(choice: Choice) -> Floats:
    return 1.0 * (choice.points == 0)


def clings_to_corner(choice: Choice) -> Floats:
    tiles = _tiles(choice)
    corners = tiles[..., [0, 0, -1, -1], [0, -1, 0, -1]]
    return 1.0 * (corners.max(axis=-1) == tiles.max(axis=(-2, -1)))


def leaves_corner(choice: Choice) -> Floats:
    return -clings_to_corner(choice)


def freezes_large_tiles(choice: Choice) -> Floats:
    before, after = unpack_array(choice.states, choice.board)[:, None], _tiles(choice)
    return -1.0 * (before * (before >= 16) * (after != before)).max(axis=(-2, -1))


def chases_pairs(choice: Choice) -> Floats:
    return _equal_neighbours(_tiles(choice))


def buries_small_tiles(choice: Choice) -> Floats:
    tiles = _tiles(choice)
    walled = np.pad(tiles, [(0, 0), (0, 0), (1, 1), (1, 1)], constant_values=1 << 20)
    sides = (
        walled[..., :-2, 1:-1],
        walled[..., 2:, 1:-1],
        walled[..., 1:-1, :-2],
        walled[..., 1:-1, 2:],
    )
    return 1.0 * ((np.min(sides, axis=0) > tiles) & (tiles > 0)).sum(axis=(-2, -1))


def lapses_into(rule: Rule, share: float, most_loss: float, otherwise: Player) -> Player:
    """In this share of its moves it follows the rule, unless that would cost `most_loss`."""

    def rate(choice: Choice, rng: Generator) -> Floats:
        is_lapse = rng.random((len(choice.ages), 1)) < share
        return otherwise(choice, rng) + most_loss * is_lapse * _is_liked(rule, choice)

    return rate


def leans_to(rule: Rule, bonus: float, otherwise: Player) -> Player:
    """It overrates the moves that the rule likes best, by this share of their value."""
    return lambda choice, rng: otherwise(choice, rng) + bonus * _is_liked(rule, choice)


def _is_liked(rule: Rule, choice: Choice) -> Floats:
    liking = np.where(np.isnan(choice.losses), -np.inf, rule(choice))
    return 1.0 * (liking == liking.max(axis=1, keepdims=True))


def decisions_in(advisor: TableAdvisor, game: PlayedGame) -> list[Decision]:
    """A game's moves as a review would hand them to the coach, for an advisor that is exact."""
    decisions, rows = [], advisor.move_values(game.states)[0].tolist()
    for state, move, row in zip(game.states.tolist(), game.moves.tolist(), rows, strict=True):
        values = {each: value for each, value in zip(MOVES, row, strict=True) if value >= 0}
        best, sources = max(values, key=values.__getitem__), dict.fromkeys(values, Source.EXACT)
        advice = Advice(best, values, sources, Source.EXACT)
        decisions.append(Decision(unpack(state, advisor.board), advice, MOVES[move]))
    return decisions
