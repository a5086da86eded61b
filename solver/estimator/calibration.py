"""Fits the map from safety to points to what the searching player then scores."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Floats, Words
from tui2048.solver.estimator.model import STEEP_POWER, Estimator
from tui2048.solver.estimator.selfplay import Steps
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.symmetry import Shape

_KNOTS = 256
_LOOK_AHEAD = 6
"""In knots: how far a game is followed before the curve fitted so far values the rest."""
_POINTS_PER_MOVE = 4
"""About what small merges bring in a game that is nearly over."""
_STEEP_SHARES = np.linspace(0, 0.9, 10)
_PHASES = 16
"""Runs of knots that share one steep share, which takes more games to fit than a prospect."""


class _Record(NamedTuple):
    """Games laid end to end."""

    steps: Steps
    ends: Words
    """By step: the index just past its game."""
    knots: Words
    """By step: the knot nearest its age."""

    def gains(self, luck: Floats) -> Floats:
        """`gains[j] - gains[i]` is what was scored from step i to step j, less its luck."""
        following = np.append(self.steps["points"][1:], 0)
        following[self.ends - 1] = 0
        return np.append(0, np.cumsum(following - luck))


def uncalibrated(board: Board, weights: NDArray[np.int8], horizon: float) -> Estimator:
    """Plays for safety alone: its prospects far exceed the points of any merge."""
    shape = Shape(board.width, board.height)
    return Estimator(shape, weights, horizon, 1.0, np.full(2, 100.0 * board.max_age), np.zeros(2))


def calibrated(estimator: Estimator, games: list[Steps]) -> Estimator:
    """Fits in rounds, since luck is priced in points by the slope of the fit before."""
    steps, lengths = np.concatenate(games), [len(game) for game in games]
    age_step = max(4, (estimator.board.max_age + 4) // _KNOTS)
    knots = (steps["age"] + age_step // 2) // age_step
    record = _Record(steps, np.repeat(np.cumsum(lengths), lengths), knots)
    flat = np.zeros(estimator.board.max_age // age_step + 2)
    estimator = estimator._replace(age_step=float(age_step), prospects=flat, steep_shares=flat)
    estimator = _with_prospects(estimator, record, record.gains(np.zeros(len(steps))))
    for _ in range(3):
        gains = record.gains(luck_in_points(estimator, steps))
        estimator = _with_prospects(_with_steep_shares(estimator, record, gains), record, gains)
    return estimator


def expected_points(estimator: Estimator, steps: Steps) -> Floats:
    """`points_to_come` for each step."""
    stake, steep = _curves(estimator, steps)
    return stake * _shares(steps, steep)


def luck_in_points(estimator: Estimator, steps: Steps) -> Floats:
    """Its mean is 0, so taking it from scores leaves their mean, and far less noise."""
    stake, steep = _curves(estimator, steps)
    slope = 1 - steep + steep * STEEP_POWER * steps["safety"] ** (STEEP_POWER - 1)
    return np.asarray(stake * slope * steps["luck"])


def _knot_ages(estimator: Estimator) -> Floats:
    return np.arange(len(estimator.prospects), dtype=np.float64) * estimator.age_step


def _curves(estimator: Estimator, steps: Steps) -> tuple[Floats, Floats]:
    """For each step: the points at stake, and the steep share."""
    ages = _knot_ages(estimator)
    stake = np.interp(steps["age"], ages, estimator.prospects) - steps["tile_score"]
    return np.maximum(stake, 0), np.interp(steps["age"], ages, estimator.steep_shares)


def _shares(steps: Steps, steep: Floats) -> Floats:
    return np.asarray((1 - steep) * steps["safety"] + steep * steps["safety"] ** STEEP_POWER)


def _with_prospects(estimator: Estimator, record: _Record, gains: Floats) -> Estimator:
    """From the last knot to the first, make the mean estimate the mean outcome."""
    prospects, age_step = estimator.prospects.copy(), int(estimator.age_step)
    estimator = estimator._replace(prospects=prospects)
    headroom = _POINTS_PER_MOVE * estimator.horizon
    for knot in reversed(range(len(prospects))):
        near = np.flatnonzero(record.knots == knot)
        steps, ends = record.steps[near], record.ends[near]
        shares = _shares(steps, _curves(estimator, steps)[1])
        merged = _highest_tile_score(min(knot * age_step, estimator.board.max_age))
        if shares.sum() < 1:  # Too few games reached this knot, so follow the next one.
            prospects[knot] = merged + headroom
            continue
        until = np.minimum(near + _LOOK_AHEAD * age_step // 2, ends)
        rest = expected_points(estimator, record.steps[np.minimum(until, ends - 1)])
        outcomes = gains[until] - gains[near] + (until < ends) * rest
        prospect = (outcomes + shares * steps["tile_score"]).sum() / shares.sum()
        prospects[knot] = max(prospect, steps["tile_score"].max() + age_step)
        headroom = max(prospects[knot] - merged, age_step)
    return estimator


def _with_steep_shares(estimator: Estimator, record: _Record, gains: Floats) -> Estimator:
    """For each late phase, the share with the least squared error, keeping each knot's mean.

    The first half of the ages stays linear: a steep curve also magnifies the network's noise, and
    harmless moves then look like mistakes.
    """
    ages = _knot_ages(estimator)
    outcomes = gains[record.ends] - gains[:-1]
    phases = record.knots * _PHASES // len(ages)
    fitted = np.zeros(_PHASES)
    for phase in np.unique(phases[phases >= _PHASES // 2]):
        within = phases == phase
        steps, knots = record.steps[within], record.knots[within]
        stake = _curves(estimator, steps)[0]
        totals = np.bincount(knots, expected_points(estimator, steps))
        errors = []
        for share in _STEEP_SHARES:
            guesses = stake * _shares(steps, share)
            guesses *= (totals / np.maximum(np.bincount(knots, guesses), 1e-9))[knots]
            errors.append(((guesses - outcomes[within]) ** 2).sum())
        fitted[phase] = _STEEP_SHARES[np.argmin(errors)]
    middles = (np.arange(_PHASES) + 0.5) * ages[-1] / _PHASES
    return estimator._replace(steep_shares=np.interp(ages, middles, fitted))


def _highest_tile_score(age: int) -> int:
    """That of a position of this age with everything merged."""
    return sum(exponent - 1 << exponent for exponent in range(1, 16) if age >> exponent & 1)
