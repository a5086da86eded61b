"""A standard of play, from its regret: as a skill out of 100, and as the mean score it would earn.

See docs/verdict.md.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

from tui2048.review.judgement import TOTAL_MARGIN_SHARE
from tui2048.review.verdict.yardstick import yardstick_for
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source

CONFIDENCE = 0.8
"""How often a range should hold the true mean score."""
BANDS = {
    "beginner": 0.0,
    "casual": 0.3,
    "intermediate": 0.55,
    "strong": 0.78,
    "expert": 0.92,
    "master": 0.98,
}
"""Where each band begins, in `Yardstick.progress`."""

_UNSEEN_BLUNDER = 0.1
"""The range allows for one more error, of at least this share of a position's value."""
_MODEL_ERROR = 0.15
"""The relative error of one loss rate for all phases. More games do not shrink it."""
_DEVIATIONS_PER_MARGIN = 2
_LEAST_MOVES_PER_CELL = 4
_LEAST_SHARE_OF_A_GAME = 0.3
_ROUGH_RANGE, _WIDEST_RANGE = 0.4, 0.7
"""How wide a range makes a level rough, and how wide leaves none, in `Yardstick.progress`."""
_LEAST_RATE = 1e-12


class Sample(NamedTuple):
    """One judged move."""

    age: int
    value: float
    """The value of the position before the move."""
    regret: float
    margin: float = 0.0
    """How far the regret may be off."""


class Evidence(NamedTuple):
    """What a skill and a level rest on. All are sums over moves, so that games add up."""

    moves: int
    regret: float
    squared_regret: float
    margins: float
    """The sum of the regrets' margins."""
    value: float
    exposure: float
    """Value times difficulty: the regret of a player with a loss rate of 1."""

    @property
    def loss_rate(self) -> float:
        """The share of value given up for each unit of difficulty. It needs some exposure."""
        return max(self.regret / self.exposure, _LEAST_RATE)

    @staticmethod
    def of(board: Board, samples: Sequence[Sample]) -> "Evidence":
        yardstick = yardstick_for(board)
        return Evidence(
            moves=len(samples),
            regret=math.fsum(move.regret for move in samples),
            squared_regret=math.fsum(move.regret**2 for move in samples),
            margins=math.fsum(move.margin for move in samples),
            value=math.fsum(move.value for move in samples),
            exposure=math.fsum(move.value * yardstick.difficulty(move.age) for move in samples),
        )

    @staticmethod
    def total(parts: Iterable["Evidence"]) -> "Evidence":
        moves, *sums = zip(*parts, strict=True)
        return Evidence(sum(moves), *map(math.fsum, sums))


@dataclass(frozen=True, slots=True)
class Level:
    """The mean score of whole games at one standard of play. Always an estimate."""

    mean_score: Value
    low: Value
    high: Value
    """The range holds the true mean about four times in five."""
    best_mean: float
    """What best play earns."""
    band: str
    """The level's name, from "beginner" to "master"."""
    is_rough: bool
    """Whether the range spans so much that the band is only a guess."""


def estimate_skill(board: Board, goal: int | None, evidence: Evidence) -> float | None:
    """Where the loss rate lies between random play, at 0, and the best, at 100.

    None for a mere opening, in which even random moves lose next to nothing.
    """
    if evidence.exposure <= 0 or _games_seen(board, goal, evidence) < _LEAST_SHARE_OF_A_GAME:
        return None
    yardstick = yardstick_for(board)
    return 100 * yardstick.progress(1 - yardstick.share_lost(evidence.regret / evidence.exposure))


def estimate_level(board: Board, evidence: Evidence) -> Level | None:
    """The level that games for points show, or None if there is too little play to tell."""
    if evidence.moves < _LEAST_MOVES_PER_CELL * board.cells or evidence.exposure <= 0:
        return None
    yardstick = yardstick_for(board)
    best_mean = yardstick.best_mean
    share_lost = yardstick.share_lost(evidence.loss_rate)
    games_seen = _games_seen(board, None, evidence)
    if games_seen < _LEAST_SHARE_OF_A_GAME:
        return None
    high, low = (
        1 - yardstick.share_lost(regret / evidence.exposure)
        for regret in _regret_range(evidence, games_seen)
    )
    width = yardstick.progress(high) - yardstick.progress(low)
    if width > _WIDEST_RANGE:
        return None
    progress = yardstick.progress(1 - share_lost)
    return Level(
        mean_score=Value(best_mean * (1 - share_lost), Source.ESTIMATE),
        low=Value(best_mean * low, Source.ESTIMATE),
        high=Value(best_mean * high, Source.ESTIMATE),
        best_mean=best_mean,
        band=[band for band, start in BANDS.items() if progress >= start][-1],
        is_rough=width > _ROUGH_RANGE,
    )


def _games_seen(board: Board, goal: int | None, evidence: Evidence) -> float:
    """The evidence's regret over that of a whole game at the same loss rate."""
    yardstick, rate = yardstick_for(board), evidence.loss_rate
    if goal is None:
        whole = yardstick.best_mean * yardstick.share_lost(rate)
    else:
        mean_chance = evidence.value / evidence.moves
        whole = -mean_chance * math.expm1(-rate * yardstick.difficulty_before(goal))
    return rate * evidence.exposure / whole if whole else 0.0


def _regret_range(evidence: Evidence, games_seen: float) -> tuple[float, float]:
    """The regret that this player averages over such moves: a gamma interval for a Poisson sum.

    Most regret comes from a few errors, so the top allows for one more than was seen.
    """
    regret = evidence.regret
    variance = evidence.squared_regret + (_MODEL_ERROR * regret / min(games_seen, 1)) ** 2
    variance += (TOTAL_MARGIN_SHARE * evidence.margins / _DEVIATIONS_PER_MARGIN) ** 2
    usual_error = evidence.squared_regret / regret if regret else 0.0
    unseen = max(usual_error / 2, _UNSEEN_BLUNDER * evidence.value / evidence.moves)
    tail = (1 - CONFIDENCE) / 2
    return (
        _gamma_quantile(regret, variance, tail) if regret else 0.0,
        _gamma_quantile(regret + unseen, variance + unseen**2, 1 - tail),
    )


def _gamma_quantile(mean: float, variance: float, probability: float) -> float:
    """A quantile of a gamma distribution, by the Wilson-Hilferty approximation."""
    spread = math.sqrt(variance) / (3 * mean)
    return mean * max(1 - spread**2 + spread * NormalDist().inv_cdf(probability), 0.0) ** 3
