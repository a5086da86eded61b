"""A corridor's model: fitted to counts of its decisions, which are saved and loaded."""

import functools
import math
import zipfile
import zlib
from pathlib import Path

import numpy as np

from tui2048 import assets
from tui2048.db.support.bits import Bytes, Floats, Words
from tui2048.db.support.errors import Tui2048Error
from tui2048.solver.corridor.surprisal import (
    AMOUNTS,
    FILLINGS,
    FILLINGS_START,
    MODEL_SIZE,
    PLACES,
    PLACES_START,
    STEPS_PER_BIT,
    Model,
)
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec

FORMAT_VERSION = 1
LEVELS_PER_DOUBLING = 4
_BACK_OFF_WEIGHT = 30.0  # In moves seen.
# The prior's share of every chance. It lets a wider corridor go beyond the play that was seen.
_AMOUNT_PRIOR_SHARE, _PLACE_PRIOR_SHARE = 0.001, 0.003


def shipped_model(spec: TableSpec) -> Model:
    return Model(_shipped_surprisals(spec.board), age_penalties(spec.board, spec.goal))


def fit_model(spec: TableSpec, counts: Floats) -> Model:
    """`counts` says how often good play made each decision, laid out like the model's entries."""
    return Model(_fit_surprisals(spec.board, counts), age_penalties(spec.board, spec.goal))


@functools.cache
def _shipped_surprisals(board: Board) -> Bytes:
    """Boards that are solved in a second ship no counts, and get the prior."""
    path = Path(assets.__file__).with_name(f"corridor-{board}.npz")
    return _fit_surprisals(board, load_counts(path) if path.exists() else np.zeros(MODEL_SIZE))


def load_counts(path: Path) -> Floats:
    try:
        with np.load(path) as saved:
            version, levels = saved["version"], saved["levels"]
    except (OSError, ValueError, KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise Tui2048Error(f"cannot read {path} ({error}); install tui2048 again") from error
    if (version, levels.dtype, levels.shape) != (FORMAT_VERSION, np.uint8, (MODEL_SIZE,)):
        raise Tui2048Error(f"{path} is not a corridor model of format {FORMAT_VERSION}")
    return np.asarray((2 ** (np.arange(256) / LEVELS_PER_DOUBLING) - 1)[levels])


def age_penalties(board: Board, goal: int | None) -> Words:
    """By half the age: a surprisal that narrows the corridor where more afterstates gain little."""
    ages = np.arange(0, board.max_age + 1, 2)
    # Games are lost where the board is about to need many different large tiles at once.
    soon = ages[:, None] + np.arange(0, 160, 8)
    spare_cells = board.cells - 5 - np.bitwise_count(soon >> 4).max(axis=1).astype(np.int64)
    bits = np.clip(0.75 * spare_cells, -1.5, 2)
    if goal is None:  # Few games go on for long after the second largest tile.
        progress = ages / (board.max_tile / 2)
        bits += np.select([progress < 1.05, progress < 1.55, progress < 2.05], [0, 2, 3], 10)
    return np.asarray(np.rint(STEPS_PER_BIT * (bits + 1.5)), np.int64)


def _fit_surprisals(board: Board, counts: Floats) -> Bytes:
    seen = counts[:PLACES_START].reshape(AMOUNTS)
    amounts = _surprisals(_smooth(seen, [(0, 3), (0,)], _amount_prior(), _AMOUNT_PRIOR_SHARE))
    places = np.full(PLACES, 255, np.uint8)
    cells = [4 * row + column for row in range(board.height) for column in range(board.width)]
    masks = np.flatnonzero(np.arange(PLACES[4]) & ~sum(1 << cell for cell in cells) == 0)
    for last in cells:
        taken = masks[(masks >> last & 1 == 1) | (masks == 0)]  # No other mask occurs.
        seen = counts[PLACES_START:FILLINGS_START].reshape(PLACES)[..., last, :, :][..., taken, :]
        chances = _smooth(
            seen, [(0, 1), (0,)], _place_prior(cells, last, taken), _PLACE_PRIOR_SHARE
        )
        places[..., last, :, :][..., taken, :] = _surprisals(chances)
    return np.concatenate([amounts, places, _surprisals(_filling_chances())], axis=None)


def _surprisals(chances: Floats) -> Bytes:
    steps = -STEPS_PER_BIT * np.log2(np.maximum(chances, 1e-30))
    return np.asarray(np.minimum(np.rint(steps), 255), np.uint8)


def _smooth(counts: Floats, back_off: list[tuple[int, ...]], prior: Floats, share: float) -> Floats:
    """Turns counts into chances along the last axis.

    A rare context backs off to counts pooled over each set of axes, the broadest first.
    """
    chances = prior
    for axes in [*back_off, ()]:
        pooled = counts.sum(axis=axes, keepdims=True)
        seen = pooled.sum(axis=-1, keepdims=True)
        chances = (pooled + _BACK_OFF_WEIGHT * chances) / (seen + _BACK_OFF_WEIGHT)
    return (1 - share) * chances + share * prior


def _amount_prior() -> Floats:
    """Tiles that could have merged are rarer when they are large, or have long been unmerged."""
    exponent, _, rest_bits, _, short = np.indices(AMOUNTS, sparse=True)
    bits_per_tile = np.minimum(exponent - 1, 4) / 2 + np.maximum(rest_bits - 4, 0)
    return _normalised(2.0 ** -(short * bits_per_tile))


def _place_prior(cells: list[int], last: int, taken: Words) -> Floats:
    """A tile is likelier near the last one and near the corner, the more so the larger it is."""
    cell, size = np.arange(PLACES[5]), np.arange(PLACES[1]).reshape(-1, 1, 1, 1)
    row, column = np.divmod(cell, 4)
    untidiness = abs(row - last // 4) + abs(column - last % 4) + 0.5 * (row + column)
    is_open = np.isin(cell, cells) & (taken[:, None] >> cell & 1 == 0)
    return _normalised(is_open * 2.0 ** -(0.6 * (size + 1) * untidiness))


def _normalised(weights: Floats) -> Floats:
    return np.asarray(weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-30))


def _filling_chances() -> Floats:
    chances = np.ones(FILLINGS)
    for free, fours, twos in np.ndindex(FILLINGS):
        if fours + twos <= free:
            chances[free, fours, twos] /= math.comb(free, fours) * math.comb(free - fours, twos)
    return chances
