"""A trained estimator, its file, and how it turns safety into points."""

import functools
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048 import assets
from tui2048.db.support.bits import Floats
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.support.files import replacing
from tui2048.db.support.jit import inline
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import age_of
from tui2048.solver.rules.symmetry import Shape

FORMAT_VERSION = 1
STEEP_POWER = 8


class Estimator(NamedTuple):
    shape: Shape
    weights: NDArray[np.int8]
    horizon: float
    """The mean number of moves that safety is the chance to survive."""
    age_step: float
    prospects: Floats
    """At every `age_step` ages: the final `tile_score` from a perfectly safe afterstate."""
    steep_shares: Floats
    """At the same ages: the share of its points that follows a high power of safety."""

    @property
    def board(self) -> Board:
        return Board(*self.shape)


@inline
def tile_score(packed: int) -> int:
    """The points that it takes to build these tiles from 2s."""
    points = 0
    for shift in range(0, 48, 4):
        exponent = packed >> shift & 15
        points += max(exponent - 1, 0) << exponent
    return points


@inline
def _at_age(estimator: Estimator, curve: Floats, age: int) -> float:
    place = min(age / estimator.age_step, len(curve) - 1.0)
    knot = min(int(place), len(curve) - 2)
    return float(curve[knot] + (place - knot) * (curve[knot + 1] - curve[knot]))


@inline
def points_to_come(estimator: Estimator, afterstate: int, safety: float) -> float:
    age = age_of(afterstate)
    steep = _at_age(estimator, estimator.steep_shares, age)
    share = (1 - steep) * safety + steep * safety**STEEP_POWER
    return share * max(_at_age(estimator, estimator.prospects, age) - tile_score(afterstate), 0.0)


def save_estimator(estimator: Estimator, path: Path) -> None:
    """The same estimator always gives the same bytes."""
    with replacing(path) as file:
        np.savez(file, version=FORMAT_VERSION, **estimator._asdict())


def load_estimator(path: Path) -> Estimator:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as arrays:
            version = int(arrays["version"])
            if version > FORMAT_VERSION:
                raise Tui2048Error(
                    f"{path} is an estimator of format {version}, and this tui2048 reads format "
                    f"{FORMAT_VERSION}: upgrade tui2048"
                )
            estimator = Estimator(
                Shape(*map(int, arrays["shape"])),
                arrays["weights"],
                float(arrays["horizon"]),
                float(arrays["age_step"]),
                arrays["prospects"],
                arrays["steep_shares"],
            )
        _check(estimator)
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile) as error:
        raise Tui2048Error(f"cannot read the estimator {path}: {error}") from error
    return estimator


def _check(estimator: Estimator) -> None:
    """Kernels check no bounds, so everything that they index by is checked here."""
    Board.with_sides(*estimator.shape)
    weights, curves = estimator.weights, (estimator.prospects, estimator.steep_shares)
    if not (
        estimator.shape.width >= estimator.shape.height
        and weights.dtype == np.int8
        and weights.ndim == 1
        and len(weights) > 0
        and all(curve.dtype == np.float64 and curve.ndim == 1 for curve in curves)
        and all(len(curve) >= 2 and np.isfinite(curve).all() for curve in curves)
        and estimator.age_step > 0
        and estimator.horizon >= 1
    ):
        raise InputError("an array has the wrong type, shape or range")


@functools.cache
def shipped_estimator(board: Board) -> Estimator | None:
    path = Path(assets.__file__).with_name(f"estimator-{board}.npz")
    return load_estimator(path) if path.exists() else None
