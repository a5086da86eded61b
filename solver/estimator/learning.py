"""Fits the network to true values, a state's moves at a time."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.support.layers import WIDTH, aligned
from tui2048.solver.estimator.features import BATCH, BUCKET, FEATURES, hash_keys, make_dictionary
from tui2048.solver.estimator.gradients import Optimiser, Rates, new_optimiser, take_step
from tui2048.solver.estimator.model import logit_of, stake_of
from tui2048.solver.estimator.network import (
    LOG_ERROR,
    LOGIT,
    WEIGHT_ROWS,
    Activity,
    Network,
    evaluate,
    new_activity,
    output,
)
from tui2048.solver.estimator.samples import Deck, Samples
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, rules_for, slide_all
from tui2048.solver.rules.symmetry import Shape, canonical

_RATES = Rates(embeddings=0.7, weights=0.0025)
_STATES_PER_ROUND = 200_000
_LEAST_ROUNDS = 20
_COUNTED_STATES = 1_000_000
"""The dictionary holds the keys that are commonest in so many."""
_SHARED_ERROR_DISCOUNT = 0.5
"""An error that all of a state's moves share changes no hint and no regret, so it counts less."""
_GAP_SCALE = 1.5
"""In logits. A move this far behind the best, in truth and by the network, counts for half."""
_LARGEST_ERROR = 0.3
"""In logits. A larger one pulls no harder."""
_ERROR_WEIGHT = 0.01
"""Of learning how large the errors are, beside learning to avoid them."""


class _Batch(NamedTuple):
    """The known moves of some states."""

    afterstates: Words
    logits: Floats
    """The true ones."""
    firsts: Words
    """By state: where its moves start."""


def _new_batch() -> _Batch:
    return _Batch(np.zeros(BATCH, np.int64), np.zeros(BATCH), np.zeros(BATCH + 1, np.int64))


def learn_network(
    board: Board,
    deck: Deck,
    ceilings: Floats,
    draws: int,
    embeddings: int,
    rng: np.random.Generator,
    report: Callable[[str], None],
) -> Network:
    """From so many states, at rates that fall steadily to 0."""
    rules, rounds = rules_for(board), max(draws // _STATES_PER_ROUND, _LEAST_ROUNDS)
    counted = deck.draw(min(draws, _COUNTED_STATES))
    network = _new_network(board, _dictionary(rules, counted, ceilings, embeddings), rng)
    memory = _new_batch(), new_activity(), new_optimiser(network)
    for done in range(rounds):
        rates = Rates(*(rate * (1 - done / rounds) for rate in _RATES))
        error = _learn(network, rules, deck.draw(draws // rounds), ceilings, rates, *memory)
        if 20 * (done + 1) // rounds > 20 * done // rounds:
            report(f"learning: {(done + 1) / rounds:.0%}, mean error {error:.4f}")
    return network


def _dictionary(rules: Rules, samples: Samples, ceilings: Floats, embeddings: int) -> Words:
    hashes = np.empty(4 * FEATURES * len(samples.states), np.int64)
    count = _list_keys(rules, samples, ceilings, _new_batch(), new_activity().numbers, hashes)
    return make_dictionary(hashes[:count], math.ceil(embeddings / BUCKET))


def _new_network(board: Board, dictionary: Words, rng: np.random.Generator) -> Network:
    embeddings = aligned(np.zeros((1 + BUCKET * len(dictionary)) * WIDTH, np.float32))
    weights = rng.normal(0, 0.5 / math.sqrt(WIDTH), WEIGHT_ROWS * WIDTH).astype(np.float32)
    return Network(Shape(board.width, board.height), dictionary, embeddings, 1.0, aligned(weights))


@subroutine
def _fill(rules: Rules, samples: Samples, first: int, ceilings: Floats, batch: _Batch) -> int:
    """With as many states as fit, from `first` on. Returns their number."""
    states = count = 0
    while first + states < len(samples.states) and count + 4 <= BATCH:
        afterstates, points = slide_all(rules, samples.states[first + states])
        for move, value in enumerate(samples.values[first + states]):
            if value >= 0:
                afterstate = canonical(rules, afterstates[move])
                batch.afterstates[count] = afterstate
                batch.logits[count] = logit_of(stake_of(ceilings, afterstate), value - points[move])
                count += 1
        states += 1
        batch.firsts[states] = count
    return states


@kernel
def _list_keys(
    rules: Rules, samples: Samples, ceilings: Floats, batch: _Batch, scratch: Words, hashes: Words
) -> int:
    first = listed = 0
    while first < len(samples.states):
        states = _fill(rules, samples, first, ceilings, batch)
        count, first = batch.firsts[states], first + states
        hash_keys(Shape(rules.width, rules.height), batch.afterstates, count, scratch)
        for feature in range(FEATURES):
            for index in range(count):
                hashes[listed] = scratch[feature * BATCH + index]
                listed += 1
    return listed


@kernel
def _learn(
    network: Network,
    rules: Rules,
    samples: Samples,
    ceilings: Floats,
    rates: Rates,
    batch: _Batch,
    activity: Activity,
    optimiser: Optimiser,
) -> float:
    """Returns the mean error, in logits, before each step."""
    first, error = 0, 0.0
    while first < len(samples.states):
        states = _fill(rules, samples, first, ceilings, batch)
        count, first = batch.firsts[states], first + states
        evaluate(network, batch.afterstates, count, activity)
        for state in range(states):
            moves = range(batch.firsts[state], batch.firsts[state + 1])
            error += _set_slopes(batch, activity, moves, optimiser)
        take_step(network, activity, count, rates, optimiser)
    return error / max(first, 1)


@inline
def _relevance(batch: _Batch, activity: Activity, best: float, move: int) -> float:
    gap = best - max(batch.logits[move], output(activity, move, LOGIT))
    return float(1 / (1 + max(gap, 0.0) / _GAP_SCALE))


@subroutine
def _set_slopes(batch: _Batch, activity: Activity, moves: range, optimiser: Optimiser) -> float:
    """For the moves of one state. Returns their mean error."""
    best, total, shared, size = -math.inf, 0.0, 0.0, 0.0
    for move in moves:
        best = max(best, batch.logits[move])
    for move in moves:
        error = output(activity, move, LOGIT) - batch.logits[move]
        relevance = _relevance(batch, activity, best, move)
        total, shared, size = (
            total + relevance,
            shared + relevance * error,
            size + relevance * abs(error),
        )
    for move in moves:
        error = output(activity, move, LOGIT) - batch.logits[move]
        pull = error - _SHARED_ERROR_DISCOUNT * shared / total
        pull = _relevance(batch, activity, best, move) * min(
            max(pull, -_LARGEST_ERROR), _LARGEST_ERROR
        )
        # The slope of a Laplace distribution's negative log-likelihood.
        relative_error = min(abs(error) * math.exp(-output(activity, move, LOG_ERROR)), 10.0)
        optimiser.output_slopes[move, LOGIT] = pull
        optimiser.output_slopes[move, LOG_ERROR] = _ERROR_WEIGHT * (1 - relative_error)
    return size / total


def quantised(network: Network) -> Network:
    """With a byte for each unit of an embedding. The few largest are clipped."""
    sizes = np.abs(network.embeddings[network.embeddings != 0])
    unit = float(np.quantile(sizes, 1 - 1e-6)) / 127
    embeddings = np.rint(network.embeddings / unit).clip(-127, 127).astype(np.int8)
    return network._replace(embeddings=aligned(embeddings), unit=unit)
