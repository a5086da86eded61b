"""The neural network: from an afterstate's features to its two outputs.

The first layer is the sum of an *embedding* for each feature. Each later layer adds a weighted sum
of the positive units of the one before it, and each output is such a sum of the last.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Words, prefetch, trailing_zeros, unsigned
from tui2048.db.support.bundles import bundle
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
from tui2048.solver.estimator.features import BATCH, FEATURES, hash_keys, look_up
from tui2048.solver.rules.symmetry import Shape

DEPTH = 2
"""The number of layers after the first."""
LOGIT, LOG_ERROR, OUTPUTS = 0, 1, 2
"""The outputs: the logit of safety, and the logarithm of that logit's mean error."""
HEADS, BIASES, WEIGHT_ROWS = DEPTH * WIDTH, DEPTH * WIDTH + OUTPUTS, DEPTH * WIDTH + OUTPUTS + 1
"""Rows of weights: one for each depth and unit, each output, and the first layer's biases."""
_LOOKAHEAD = 2  # Afterstates. Embeddings are fetched this long before they are added.


@bundle
class Network(NamedTuple):
    shape: Shape
    dictionary: Words
    embeddings: NDArray[Any]
    """A layer for each number in the dictionary: int8, or float32 while it learns."""
    unit: float
    """What 1 in an embedding stands for."""
    weights: Singles


@bundle
class Activity(NamedTuple):
    """One thread's working memory, for a batch of afterstates."""

    numbers: Words
    """Each key's number in the dictionary, by feature and afterstate."""
    layers: Singles
    """Each unit's value, by depth, afterstate and unit."""
    outputs: Singles
    """The network's answers, by afterstate and output."""


def new_activity() -> Activity:
    layers = aligned(np.zeros((DEPTH + 1) * BATCH * WIDTH, np.float32))
    outputs = np.zeros((BATCH, OUTPUTS), np.float32)
    return Activity(np.zeros(FEATURES * BATCH, np.int64), layers, outputs)


@inline
def output(activity: Activity, index: int, number: int) -> float:
    return float(activity.outputs[unsigned(index), number])


@subroutine
def evaluate(network: Network, afterstates: Words, count: int, activity: Activity) -> None:
    """Find the layers of up to a batch of canonical afterstates."""
    hash_keys(network.shape, afterstates, count, activity.numbers)
    look_up(network.dictionary, count, activity.numbers)
    for index in range(min(_LOOKAHEAD, count)):
        _fetch(network, activity, index)
    for index in range(count):
        if index + _LOOKAHEAD < count:
            _fetch(network, activity, index + _LOOKAHEAD)
        _embed(network, activity, index)
    for depth in range(DEPTH):
        for index in range(count):
            _propagate(network.weights, depth, depth * BATCH + index, activity.layers)
    for index in range(count):
        last = load_layer(activity.layers, DEPTH * BATCH + index)
        for number in range(OUTPUTS):
            head = load_layer(network.weights, HEADS + number)
            activity.outputs[unsigned(index), number] = dot(gated(last, last), head)


@inline
def _fetch(network: Network, activity: Activity, index: int) -> None:
    embeddings = network.embeddings
    for feature in range(FEATURES):
        start = activity.numbers[unsigned(feature * BATCH + index)] * WIDTH
        for line in range(WIDTH * embeddings.itemsize // 64):
            prefetch(embeddings, start + line * 64 // embeddings.itemsize)


@inline
def _embed(network: Network, activity: Activity, index: int) -> None:
    total = zero_layer()
    for feature in range(FEATURES):
        number = activity.numbers[unsigned(feature * BATCH + index)]
        total = added(total, load_layer(network.embeddings, number))
    biases = load_layer(network.weights, BIASES)
    store_layer(activity.layers, index, added(scaled(total, network.unit), biases))


@inline
def _propagate(weights: Singles, depth: int, place: int, layers: Singles) -> None:
    layer = load_layer(layers, place)
    units = positive_units(layer)
    while units:
        unit = trailing_zeros(units)
        strength = layers[unsigned(place * WIDTH + unit)]
        layer = added(layer, scaled(load_layer(weights, depth * WIDTH + unit), strength))
        units &= units - 1
    store_layer(layers, place + BATCH, layer)
