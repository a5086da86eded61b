"""A trained estimator, its file, and how it turns safety into points.

An afterstate's *stake* is what it would still score if it were as good as the best of its age. Its
*safety*, from 0 to 1, is the share of that which perfect play scores.
"""

import functools
import math
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tui2048 import assets
from tui2048.db.support.bits import Floats
from tui2048.db.support.bundles import bundle
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.support.jit import inline
from tui2048.db.support.layers import WIDTH, aligned
from tui2048.solver.estimator.features import BUCKET
from tui2048.solver.estimator.network import WEIGHT_ROWS, Network
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import age_of, tile_score
from tui2048.solver.rules.symmetry import Shape

FORMAT_VERSION = 2
EXPERTS = 3
_PADDING = 0.25
"""Points at either end of a stake, so that no safety is quite 0 or 1."""


@bundle
class Expert(NamedTuple):
    """A network that answers for the states from `first_age` up to the next expert's."""

    first_age: int
    network: Network
    ceilings: Floats
    """By half the age: the most that any afterstate's value and `tile_score` add up to."""
    margin_scale: float
    """Turns the errors that a search backs up into margins."""

    @property
    def arrays(self) -> dict[str, Any]:
        parts = self._asdict()
        network: dict[str, Any] = parts.pop("network")._asdict()
        return parts | network


class Estimator(NamedTuple):
    experts: tuple[Expert, ...]
    """There are `EXPERTS` of them, in order of age."""

    @property
    def board(self) -> Board:
        return Board(*self.experts[0].network.shape)

    @property
    def arrays(self) -> dict[str, Any]:
        """Every array that the estimator's file holds, by name."""
        return {
            f"{name}{number}": array
            for number, expert in enumerate(self.experts)
            for name, array in expert.arrays.items()
        }


@inline
def expert_for(estimator: Estimator, state: int) -> Expert:
    number, age = 0, age_of(state)
    for later in estimator.experts[1:]:
        number += later.first_age <= age
    return estimator.experts[number]


@inline
def stake_of(ceilings: Floats, packed: int) -> float:
    ceiling = ceilings[min(age_of(packed) >> 1, len(ceilings) - 1)]
    return float(max(ceiling - tile_score(packed), 0.0))


@inline
def logit_of(stake: float, value: float) -> float:
    return math.log((max(value, 0.0) + _PADDING) / (max(stake - value, 0.0) + _PADDING))


@inline
def value_and_slope(stake: float, logit: float) -> tuple[float, float]:
    """The inverse of `logit_of`, and the points that a change of 1 in the logit is worth there."""
    safety, padded = 1 / (1 + math.exp(-logit)), stake + 2 * _PADDING
    return min(max(safety * padded - _PADDING, 0.0), stake), padded * safety * (1 - safety)


def load_estimator(path: Path) -> Estimator:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as arrays:
            if (version := int(arrays["version"])) != FORMAT_VERSION:
                cure = "upgrade tui2048" if version > FORMAT_VERSION else "train it again"
                raise Tui2048Error(
                    f"{path} is an estimator of format {version}, and this tui2048 reads format "
                    f"{FORMAT_VERSION}: {cure}"
                )
            experts = tuple(_read_expert(arrays, number) for number in range(EXPERTS))
        if len({expert.network.shape for expert in experts}) > 1:
            raise InputError("its experts are for different boards")
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile) as error:
        raise Tui2048Error(f"cannot read the estimator {path}: {error}") from error
    return Estimator(experts)


def _read_expert(arrays: Any, number: int) -> Expert:
    def part(name: str) -> Any:
        return arrays[f"{name}{number}"]

    network = Network(
        Shape(*map(int, part("shape"))),
        part("dictionary"),
        aligned(part("embeddings")),
        float(part("unit")),
        aligned(part("weights")),
    )
    expert = Expert(int(part("first_age")), network, part("ceilings"), float(part("margin_scale")))
    _check(expert)
    return expert


def _check(expert: Expert) -> None:
    """Kernels check no bounds, so everything that they index by is checked here."""
    shape, dictionary, embeddings, unit, weights = expert.network
    board = Board.with_sides(*shape)
    expected = [
        (dictionary, np.int64, max(dictionary.size, 1)),
        (embeddings, np.int8, (1 + BUCKET * dictionary.size) * WIDTH),
        (weights, np.float32, WEIGHT_ROWS * WIDTH),
        (expert.ceilings, np.float64, board.max_age // 2 + 1),
    ]
    if not (
        shape.width >= shape.height
        and all(array.dtype == dtype and array.shape == (size,) for array, dtype, size in expected)
        and all(np.isfinite(part).all() for part in (weights, expert.ceilings))
        and all(0 < scale < math.inf for scale in (unit, expert.margin_scale))
    ):
        raise InputError("an array has the wrong type, shape or range")


@functools.cache
def shipped_estimator(board: Board) -> Estimator | None:
    path = Path(assets.__file__).with_name(f"estimator-{board}.npz")
    return load_estimator(path) if path.exists() else None
