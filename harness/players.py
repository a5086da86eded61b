"""Simulated players of several kinds and strengths, who play many games side by side."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from tui2048.db.support.bits import Floats, Words
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.rules.arrays import slide_states, spawn_tiles, unpack_array
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import (
    ages_of,
    pack,
)
from tui2048.solver.rules.starts import openings


class Choice(NamedTuple):
    """What a player chooses from. Arrays have a row for each game, and a column for each move."""

    board: Board
    ages: Words
    states: Words
    afterstates: Words
    points: Words
    losses: Floats
    """The share of the best move's value that each move gives up. NaN if it is illegal."""


Player = Callable[[Choice, Generator], Floats]
"""Rates each move. The legal one with the highest rating is played, and ties go by chance."""


def best(choice: Choice, rng: Generator) -> Floats:
    return -choice.losses


def blind(share: float) -> Player:
    """Epsilon-random: plays this share of its moves at random, and the rest perfectly."""
    return lambda choice, rng: -choice.losses * (rng.random((len(choice.ages), 1)) >= share)


def within(slack: float) -> Player:
    """Plays any move that gives up no more than this share."""
    return lambda choice, rng: 1.0 * (choice.losses <= slack)


def softmax(temperature: float) -> Player:
    return lambda choice, rng: temperature * rng.gumbel(size=choice.losses.shape) - choice.losses


def lapsing(temperature: float, share: float) -> Player:
    """Plays as `softmax` does, but for a share of its moves, which are random."""

    def rate(choice: Choice, rng: Generator) -> Floats:
        is_awake = rng.random((len(choice.ages), 1)) >= share
        return softmax(temperature)(choice, rng) * is_awake

    return rate


def tiring(temperature: float) -> Player:
    """Softmax whose temperature grows with the tile sum, and is the given one at mid-game."""

    def rate(choice: Choice, rng: Generator) -> Floats:
        fatigue = choice.ages[:, None] / (choice.board.max_tile / 4)
        return temperature * fatigue * rng.gumbel(size=choice.losses.shape) - choice.losses

    return rate


def greedy(choice: Choice, rng: Generator) -> Floats:
    """Takes the most points now."""
    return 1.0 * choice.points


def corner(choice: Choice, rng: Generator) -> Floats:
    """Moves left if it can, else up, else right."""
    return np.broadcast_to([4.0, 2.0, 3.0, 1.0], choice.losses.shape)


def tidy(choice: Choice, rng: Generator) -> Floats:
    """Keeps cells empty and neighbours alike."""
    tiles = unpack_array(choice.afterstates.ravel(), choice.board).astype(float)
    steps = sum(np.abs(np.diff(tiles, axis=axis)).sum(axis=(1, 2)) for axis in (1, 2))
    return (8 * (tiles == 0).sum(axis=(1, 2)) - steps).reshape(-1, 4)


def snake(choice: Choice, rng: Generator) -> Floats:
    """Keeps the tiles in order along a path that winds out from a corner."""
    weights = 0.5 ** np.arange(choice.board.cells).reshape(choice.board.height, -1)
    weights[1::2] = weights[1::2, ::-1]
    tiles = unpack_array(choice.afterstates.ravel(), choice.board)
    return (tiles * weights).sum(axis=(1, 2)).reshape(-1, 4)


class PlayedGame(NamedTuple):
    """A game whose arrays have an entry for each move played."""

    ages: Words
    states: Words
    moves: Words
    values: Floats
    """The value of the position before the move."""
    regrets: Floats
    random_regrets: Floats
    """The mean regret of the legal moves."""
    points: Floats


def play_games(advisor: TableAdvisor, player: Player, count: int, seed: int) -> list[PlayedGame]:
    board, rng = advisor.board, np.random.default_rng(seed)
    starts, chances = zip(*openings(board).items(), strict=True)
    states = rng.choice([pack(start) for start in starts], count, p=chances)
    games, turns = np.arange(count), []
    while len(games):
        values = advisor.move_values(states)[0]
        is_alive = ~np.isnan(values).all(axis=1)
        games, states, values = games[is_alive], states[is_alive], values[is_alive]
        afterstates, points = slide_states(board, states)
        ages, best_values = ages_of(states), np.nanmax(values, axis=1)
        regrets = best_values[:, None] - values
        losses = regrets / np.maximum(best_values[:, None], 1e-9)
        ratings = player(Choice(board, ages, states, afterstates, points, losses), rng)
        ratings = np.where(np.isnan(values), -np.inf, ratings)
        is_top = ratings == ratings.max(axis=1, keepdims=True)
        played = np.arange(len(games)), np.argmax(is_top + rng.random(is_top.shape), axis=1)
        random_regrets = np.nanmean(regrets, axis=1)
        judged = [best_values, regrets[played], random_regrets]
        turns.append([games, ages, states, played[1], *judged, points[played]])
        states = spawn_tiles(board, afterstates[played], rng)
    moves = np.concatenate(turns, axis=1)  # A packed state fits a float64.
    moves = moves[:, np.argsort(moves[0], kind="stable")]
    by_game = np.split(moves[1:], np.flatnonzero(np.diff(moves[0])) + 1, axis=1)
    return [PlayedGame._make([*game[:3].astype(np.int64), *game[3:]]) for game in by_game]
