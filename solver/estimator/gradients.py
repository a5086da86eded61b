"""One step of gradient descent on a batch: Adagrad for embeddings, and Adam for the weights."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tui2048.db.support.bits import Words, trailing_zeros, unsigned
from tui2048.db.support.jit import inline, subroutine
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
from tui2048.solver.estimator.features import BATCH, FEATURES, UNKNOWN
from tui2048.solver.estimator.network import BIASES, DEPTH, HEADS, OUTPUTS, Activity, Network

if TYPE_CHECKING:
    from tui2048.db.support.layers import Layer

_MOMENTUM, _MEMORY = np.float32(0.9), np.float32(0.999)
_EMBEDDING_MEMORY = np.float32(0.9995)
_FIRST_SQUARE = 0.1
_BATCHES_PER_STEP = 16


class Rates(NamedTuple):
    embeddings: float
    weights: float


class Optimiser(NamedTuple):
    output_slopes: Singles
    """Of the loss, by afterstate and output."""
    slopes: Singles
    """By afterstate and unit, in one layer after another."""
    addends: Singles
    gradients: Singles
    """Of the weights, as are the next two."""
    means: Singles
    mean_squares: Singles
    embedding_squares: Singles
    batches: Words


def new_optimiser(network: Network) -> Optimiser:
    slopes, addends = (aligned(np.zeros(BATCH * WIDTH, np.float32)) for _ in range(2))
    gradients, means = (aligned(np.zeros_like(network.weights)) for _ in range(2))
    squares = np.full(len(network.embeddings) // WIDTH, _FIRST_SQUARE, np.float32)
    mean_squares = np.full_like(means, 100)
    output_slopes, batches = np.zeros((BATCH, OUTPUTS), np.float32), np.zeros(1, np.int64)
    return Optimiser(
        output_slopes, slopes, addends, gradients, means, mean_squares, squares, batches
    )


@subroutine
def take_step(
    network: Network, activity: Activity, count: int, rates: Rates, optimiser: Optimiser
) -> None:
    """`activity` is from evaluating the batch, and `optimiser.output_slopes` are set."""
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
def _leave_heads(weights: Singles, layers: Singles, index: int, optimiser: Optimiser) -> None:
    last, slope = load_layer(layers, DEPTH * BATCH + index), zero_layer()
    for number in range(OUTPUTS):
        output_slope = optimiser.output_slopes[unsigned(index), number]
        _add_to(optimiser.gradients, HEADS + number, scaled(gated(last, last), output_slope))
        slope = added(slope, scaled(load_layer(weights, HEADS + number), output_slope))
    store_layer(optimiser.slopes, index, gated(slope, last))


@inline
def _propagate_back(
    weights: Singles, layers: Singles, depth: int, index: int, optimiser: Optimiser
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
    network: Network, activity: Activity, index: int, rate: float, optimiser: Optimiser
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
def _step_weights(weights: Singles, rate: float, optimiser: Optimiser) -> None:
    gradients, means, squares = optimiser.gradients, optimiser.means, optimiser.mean_squares
    one, tiny, single_rate = np.float32(1), np.float32(1e-6), np.float32(rate)
    for index in range(len(weights)):
        # Without `tiny`, an idle unit's means would decay to subnormal numbers, which are slow.
        gradient, gradients[index] = gradients[index] + tiny, 0
        means[index] = _MOMENTUM * means[index] + (one - _MOMENTUM) * gradient
        squares[index] = _MEMORY * squares[index] + (one - _MEMORY) * gradient * gradient
        weights[index] -= single_rate * means[index] / math.sqrt(squares[index] + tiny)
