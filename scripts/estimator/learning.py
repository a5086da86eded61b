"""Fits the network to true values, by Adagrad for its embeddings and Adam for its weights.

Kernels are cached by their own file and the package's, so those that call each other are all here.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from scripts.estimator.samples import SamplePool, Samples
from tui2048.db.support.bits import Floats, Words, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.db.support.layers import (
    WIDTH,
    Singles,
    added,
    aligned,
    dot,
    gated,
    load_layer,
    positive_units,
    scaled,
    store_layer,
    zero_layer,
)
from tui2048.solver.estimator.features import BATCH, BUCKET, FEATURES, UNKNOWN, hash_keys
from tui2048.solver.estimator.model import logit_of, stake_of
from tui2048.solver.estimator.network import (
    BIASES,
    DEPTH,
    HEADS,
    LOG_ERROR,
    LOGIT,
    OUTPUTS,
    WEIGHT_ROWS,
    Activity,
    Network,
    evaluate,
    new_activity,
    output,
)
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, rules_for, slide_all
from tui2048.solver.rules.symmetry import Shape, canonical

if TYPE_CHECKING:
    from tui2048.db.support.layers import Layer

_MOMENTUM, _MEMORY = np.float32(0.9), np.float32(0.999)
_EMBEDDING_MEMORY = np.float32(0.9995)
_FIRST_SQUARE = 0.1
_BATCHES_PER_STEP = 16
_STATES_PER_ROUND = 200_000
_LEAST_ROUNDS = 20
_COUNTED_STATES = 1_000_000
"""The dictionary holds the keys that are commonest in a draw of this many states."""
_SHARED_ERROR_DISCOUNT = 0.5
"""An error that all of a state's moves share changes no hint and no regret, so it counts less."""
_GAP_SCALE = 1.5
"""In logits. A move this far behind the best, in truth and by the network, counts for half."""
_LARGEST_ERROR = 0.3
"""In logits. A larger one pulls no harder."""
_ERROR_WEIGHT = 0.01
"""The weight of learning how large the errors are, beside learning to avoid them."""


class _Rates(NamedTuple):
    embeddings: float
    weights: float


_RATES = _Rates(embeddings=0.7, weights=0.0025)


class _Optimiser(NamedTuple):
    output_slopes: Singles
    """The slopes of the loss, by afterstate and output."""
    slopes: Singles
    """The slopes of the loss by afterstate and unit, for one layer at a time."""
    addends: Singles
    gradients: Singles
    """The gradient of each weight. The next two are Adam's running means of it and its square."""
    means: Singles
    mean_squares: Singles
    embedding_squares: Singles
    batches: Words


class _KnownMoves(NamedTuple):
    """The known moves of some states."""

    afterstates: Words
    logits: Floats
    """Each afterstate's true logit of safety."""
    firsts: Words
    """By state: where its moves start."""


def _new_batch() -> _KnownMoves:
    return _KnownMoves(np.zeros(BATCH, np.int64), np.zeros(BATCH), np.zeros(BATCH + 1, np.int64))


def learn_network(
    board: Board,
    pool: SamplePool,
    ceilings: Floats,
    draws: int,
    embeddings: int,
    rng: np.random.Generator,
    report: Callable[[str], None],
) -> Network:
    """Learns a network from `draws` states, at rates that fall steadily to 0."""
    rules, rounds = rules_for(board), max(draws // _STATES_PER_ROUND, _LEAST_ROUNDS)
    counted = pool.draw(min(draws, _COUNTED_STATES))
    network = _new_network(board, _dictionary(rules, counted, ceilings, embeddings), rng)
    memory = _new_batch(), new_activity(), _new_optimiser(network)
    for done in range(rounds):
        rates = _Rates(*(rate * (1 - done / rounds) for rate in _RATES))
        error = _learn(network, rules, pool.draw(draws // rounds), ceilings, rates, *memory)
        if 20 * (done + 1) // rounds > 20 * done // rounds:
            report(f"learning: {(done + 1) / rounds:.0%}, mean error {error:.4f}")
    return network


def _dictionary(rules: Rules, samples: Samples, ceilings: Floats, embeddings: int) -> Words:
    hashes = np.empty(4 * FEATURES * len(samples.states), np.int64)
    count = _list_keys(rules, samples, ceilings, _new_batch(), new_activity().numbers, hashes)
    return _make_dictionary(hashes[:count], math.ceil(embeddings / BUCKET))


def _make_dictionary(hashes: Words, buckets: int) -> Words:
    """Each bucket keeps the commonest of the keys that fall in it."""
    distinct, counts = np.unique(hashes, return_counts=True)
    homes = (distinct >> 32 & 0xFFFF_FFFF) * buckets >> 32
    order = np.lexsort((-counts, homes))
    distinct, homes = distinct[order], homes[order]
    ranks = np.arange(len(homes)) - homes.searchsorted(homes)
    is_kept = ranks < BUCKET
    tags = np.zeros((buckets, BUCKET), "<u2")
    tags[homes[is_kept], ranks[is_kept]] = distinct[is_kept] >> 16 & 0xFFFF
    return tags.view("<i8").ravel().astype(np.int64)


def _new_network(board: Board, dictionary: Words, rng: np.random.Generator) -> Network:
    embeddings = aligned(np.zeros((1 + BUCKET * len(dictionary)) * WIDTH, np.float32))
    weights = rng.normal(0, 0.5 / math.sqrt(WIDTH), WEIGHT_ROWS * WIDTH).astype(np.float32)
    return Network(Shape(board.width, board.height), dictionary, embeddings, 1.0, aligned(weights))


@subroutine
def _fill(rules: Rules, samples: Samples, first: int, ceilings: Floats, batch: _KnownMoves) -> int:
    """Fills the batch with as many states as fit, from `first` on. Returns their number."""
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
    rules: Rules,
    samples: Samples,
    ceilings: Floats,
    batch: _KnownMoves,
    scratch: Words,
    hashes: Words,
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
    rates: _Rates,
    batch: _KnownMoves,
    activity: Activity,
    optimiser: _Optimiser,
) -> float:
    """Learns from each sample once. Returns their mean error before that, in logits."""
    first, error = 0, 0.0
    while first < len(samples.states):
        states = _fill(rules, samples, first, ceilings, batch)
        count, first = batch.firsts[states], first + states
        evaluate(network, batch.afterstates, count, activity)
        for state in range(states):
            moves = range(batch.firsts[state], batch.firsts[state + 1])
            error += _set_slopes(batch, activity, moves, optimiser)
        _take_step(network, activity, count, rates, optimiser)
    return error / max(first, 1)


@inline
def _relevance(batch: _KnownMoves, activity: Activity, best: float, move: int) -> float:
    gap = best - max(batch.logits[move], output(activity, move, LOGIT))
    return float(1 / (1 + max(gap, 0.0) / _GAP_SCALE))


@subroutine
def _set_slopes(
    batch: _KnownMoves, activity: Activity, moves: range, optimiser: _Optimiser
) -> float:
    """Sets the slopes of the loss for the moves of one state. Returns their mean error."""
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
    """The network with a byte for each unit of an embedding. The few largest are clipped."""
    sizes = np.abs(network.embeddings[network.embeddings != 0])
    unit = float(np.quantile(sizes, 1 - 1e-6)) / 127
    embeddings = np.rint(network.embeddings / unit).clip(-127, 127).astype(np.int8)
    return network._replace(embeddings=aligned(embeddings), unit=unit)


def _new_optimiser(network: Network) -> _Optimiser:
    slopes, addends = (aligned(np.zeros(BATCH * WIDTH, np.float32)) for _ in range(2))
    gradients, means = (aligned(np.zeros_like(network.weights)) for _ in range(2))
    squares = np.full(len(network.embeddings) // WIDTH, _FIRST_SQUARE, np.float32)
    mean_squares = np.full_like(means, 100)
    output_slopes, batches = np.zeros((BATCH, OUTPUTS), np.float32), np.zeros(1, np.int64)
    return _Optimiser(
        output_slopes, slopes, addends, gradients, means, mean_squares, squares, batches
    )


@subroutine
def _take_step(
    network: Network, activity: Activity, count: int, rates: _Rates, optimiser: _Optimiser
) -> None:
    """Learns from a batch, once it is evaluated and `optimiser.output_slopes` are set."""
    for index in range(count):
        _leave_heads(network.weights, activity.layers, index, optimiser)
    for depth in range(DEPTH - 1, -1, -1):
        for index in range(count):
            _propagate_back(network.weights, activity.layers, depth, index, optimiser)
        for index in range(count):
            _add_to(optimiser.slopes, index, load_layer(optimiser.addends, index))
    for index in range(count):
        _step_embeddings(network, activity, index, rates.embeddings, optimiser)
    optimiser.batches[0] += 1
    if optimiser.batches[0] % _BATCHES_PER_STEP == 0:
        _step_weights(network.weights, rates.weights, optimiser)


@inline
def _add_to(array: Singles, number: int, layer: "Layer") -> None:
    store_layer(array, number, added(load_layer(array, number), layer))


@inline
def _leave_heads(weights: Singles, layers: Singles, index: int, optimiser: _Optimiser) -> None:
    last, slope = load_layer(layers, DEPTH * BATCH + index), zero_layer()
    for number in range(OUTPUTS):
        output_slope = optimiser.output_slopes[unsigned(index), number]
        _add_to(optimiser.gradients, HEADS + number, scaled(gated(last, last), output_slope))
        slope = added(slope, scaled(load_layer(weights, HEADS + number), output_slope))
    store_layer(optimiser.slopes, index, gated(slope, last))


@inline
def _propagate_back(
    weights: Singles, layers: Singles, depth: int, index: int, optimiser: _Optimiser
) -> None:
    slope, place = load_layer(optimiser.slopes, index), depth * BATCH + index
    addends, gradients = optimiser.addends, optimiser.gradients
    store_layer(addends, index, zero_layer())
    units = positive_units(load_layer(layers, place))
    while units:
        unit = trailing_zeros(units)
        row, strength = depth * WIDTH + unit, layers[unsigned(place * WIDTH + unit)]
        addends[unsigned(index * WIDTH + unit)] = dot(load_layer(weights, row), slope)
        _add_to(gradients, row, scaled(slope, strength))
        units &= units - 1


@inline
def _step_embeddings(
    network: Network, activity: Activity, index: int, rate: float, optimiser: _Optimiser
) -> None:
    slope, squares = load_layer(optimiser.slopes, index), optimiser.embedding_squares
    _add_to(optimiser.gradients, BIASES, slope)
    square, single_rate = dot(slope, slope), np.float32(-rate)
    for feature in range(FEATURES):
        number = activity.numbers[unsigned(feature * BATCH + index)]
        squares[unsigned(number)] = total = _EMBEDDING_MEMORY * squares[unsigned(number)] + square
        step = scaled(slope, single_rate * np.float32(number != UNKNOWN) / math.sqrt(total))
        _add_to(network.embeddings, number, step)


@subroutine
def _step_weights(weights: Singles, rate: float, optimiser: _Optimiser) -> None:
    gradients, means, squares = optimiser.gradients, optimiser.means, optimiser.mean_squares
    one, tiny, single_rate = np.float32(1), np.float32(1e-6), np.float32(rate)
    for index in range(len(weights)):
        # Without `tiny`, an idle unit's means would decay to subnormal numbers, which are slow.
        gradient, gradients[index] = gradients[index] + tiny, 0
        means[index] = _MOMENTUM * means[index] + (one - _MOMENTUM) * gradient
        squares[index] = _MEMORY * squares[index] + (one - _MEMORY) * gradient * gradient
        weights[index] -= single_rate * means[index] / math.sqrt(squares[index] + tiny)
