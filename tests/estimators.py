"""Estimators for small boards, trained on exact tables."""

import functools

import numpy as np

from harness import players
from scripts.estimator.samples import Samples
from scripts.estimator.train import train_estimator
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.rules.moves import ages_of


def true_samples(info, games=400, seed=1):
    """From games of a perfect and of a careless player, sorted by age."""
    advisor = TableAdvisor(info.spec.board, None, [info])
    played = [
        game.states
        for player in (players.best, players.blind(0.1))
        for game in players.play_games(advisor, player, games, seed)
    ]
    states = np.unique(np.concatenate(played))
    states = states[np.argsort(ages_of(states), kind="stable")]
    return Samples(states, advisor.tables[0].probe(states)[0].astype(np.float32))


@functools.cache
def trained(shelf, board):
    samples = true_samples(shelf(board))
    return train_estimator(board, samples, draws=300_000, embeddings=20_000, seed=1)
