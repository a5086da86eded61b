"""Temporal-difference learning of safety from greedy self-play.

Several games advance side by side for a stretch of moves. The stretch is then learned backwards,
by TD(λ) with a temporal-coherence rate for each weight.
"""

import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Counts, Floats, Words, choose, prefetch, unsigned
from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.files import replacing
from tui2048.db.support.jit import kernel, subroutine
from tui2048.solver.estimator.network import (
    BATCH,
    FEATURES,
    WEIGHT_UNIT,
    add_weights,
    find_slots,
    logistic,
)
from tui2048.solver.estimator.positions import (
    after_random_moves,
    new_rng,
    practice_afterstate,
    sample,
    with_random_spawn,
)
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import Rules, has_tile, rules_for, slide_all
from tui2048.solver.rules.symmetry import Shape, least_symmetry

_GAMES = BATCH // 4
_STRETCH = 64
_HISTORY = 256
_LAMBDA = 0.65
_RATE = 0.5
_ROUNDS = 100
_LARGEST_WEIGHT = 127 * WEIGHT_UNIT


class Learner(NamedTuple):
    """All the state of a training run."""

    weights: NDArray[np.float32]
    errors: NDArray[np.float32]
    """For each weight: the sum of its errors, then the sum of their sizes."""
    rng: Words
    trajectory: Words
    """By move and game: the afterstates of this stretch."""
    ended: NDArray[np.bool_]
    """By move and game: whether the spawn on that afterstate ended the game."""
    history: Words
    """By game: a ring of its latest afterstates, to go back to when it ends."""
    lengths: Words
    """By game: how many afterstates it has put in its history."""
    targets: Floats
    candidates: Words
    slots: Counts
    sums: Floats
    offsets: Words
    """By game: where its candidate afterstates start in `candidates`."""


_RENAMED = {"rng": "dice", "candidates": "boards", "trajectory": "trail"}
_SAVED_NAMES = [_RENAMED.get(field, field) for field in Learner._fields]
"""The key of each field in a checkpoint."""


def _new_learner(size: int, seed: int) -> Learner:
    return Learner(
        weights=np.zeros(size, np.float32),
        errors=np.zeros(2 * size, np.float32),
        rng=new_rng(seed),
        trajectory=np.ones((_STRETCH + 1, _GAMES), np.int64),
        ended=np.zeros((_STRETCH, _GAMES), np.bool_),
        history=np.zeros((_GAMES, _HISTORY), np.int64),
        lengths=np.zeros(_GAMES, np.int64),
        targets=np.zeros(_GAMES),
        candidates=np.zeros(BATCH, np.int64),
        slots=np.zeros(FEATURES * BATCH, np.uint32),
        sums=np.zeros(BATCH),
        offsets=np.zeros(_GAMES + 1, np.int64),
    )


def horizon_for(board: Board) -> float:
    return float(2 ** (board.cells / 2 + 1))


def learn_weights(
    board: Board,
    moves: int,
    size: int,
    seed: int,
    checkpoints: Path | None,
    report: Callable[[str], None],
) -> NDArray[np.int8]:
    """Train for about this many moves. A run that resumes ends with the same weights."""
    learner, first_round = _new_learner(size, seed), 0
    saved = checkpoints / f"{board}-{moves}-{size}-{seed}.npz" if checkpoints else None
    if saved and saved.exists():
        learner, first_round = _load(saved)
    shape, rules = Shape(board.width, board.height), rules_for(board)
    stretches = max(1, moves // (_ROUNDS * _GAMES * _STRETCH))
    horizon = horizon_for(board)
    for done in range(first_round, _ROUNDS):
        if done % 10 == 0:
            learner.errors[:] *= 0.1  # Old errors would hold the rates down as play improves.
        _learn(learner, shape, rules, stretches, horizon, _RATE * min(1, 2 - 2 * done / _ROUNDS))
        if done % 10 == 9:
            report(f"learning: {done + 1}%")
            if saved:
                _save(learner, done + 1, saved)
    return np.asarray(np.rint(learner.weights / WEIGHT_UNIT), np.int8)


def _load(path: Path) -> tuple[Learner, int]:
    try:
        with np.load(path) as arrays:
            return Learner(*(arrays[name] for name in _SAVED_NAMES)), int(arrays["rounds"])
    except (zipfile.BadZipFile, ValueError, KeyError, EOFError) as error:
        raise Tui2048Error(f"{path} is damaged; delete it to start over") from error


def _save(learner: Learner, rounds: int, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    arrays: dict[str, Any] = dict(zip(_SAVED_NAMES, learner, strict=True))
    with replacing(path) as file:
        np.savez(file, rounds=rounds, **arrays)


@kernel
def _learn(
    learner: Learner, shape: Shape, rules: Rules, stretches: int, horizon: float, rate: float
) -> None:
    for _ in range(stretches):
        for game in range(_GAMES):
            learner.trajectory[0, game] = learner.trajectory[_STRETCH, game]
        for move in range(_STRETCH):
            _play_move(learner, shape, rules, move)
        for move in range(_STRETCH - 1, -1, -1):
            _learn_move(learner, shape, move, horizon, rate)


@subroutine
def _play_move(learner: Learner, shape: Shape, rules: Rules, move: int) -> None:
    candidates, sums, offsets = learner.candidates, learner.sums, learner.offsets
    count = 0
    for game in range(_GAMES):
        state = with_random_spawn(rules, learner.rng, learner.trajectory[move, game])
        for slid in slide_all(rules, state)[0]:
            candidates[unsigned(count)] = least_symmetry(shape, slid)
            count += slid != state
        offsets[game + 1] = count
    find_slots(shape, len(learner.weights), candidates, count, learner.slots)
    add_weights(learner.weights, learner.slots, count, sums)
    for game in range(_GAMES):
        best, end = offsets[game], offsets[game + 1]
        learner.ended[move, game] = best == end
        if best == end:
            learner.trajectory[move + 1, game] = _restart(learner, shape, rules, game)
            continue
        for other in range(best + 1, end):
            best = choose(sums[unsigned(other)] > sums[unsigned(best)], other, best)
        learner.trajectory[move + 1, game] = candidates[best]
        learner.history[game, learner.lengths[game] % _HISTORY] = candidates[best]
        learner.lengths[game] += 1
        if move == _STRETCH - 1:
            learner.targets[game] = logistic(sums[best])


@subroutine
def _restart(learner: Learner, shape: Shape, rules: Rules, game: int) -> int:
    """Mostly go back a little and try again, so that training concentrates where games are lost."""
    rng, length = learner.rng, learner.lengths[game]
    learner.lengths[game] = 0
    if length > 16:
        earlier = learner.history[
            game, (length - 1 - sample(rng, min(length, _HISTORY))) % _HISTORY
        ]
        is_late = has_tile(earlier, shape.width * shape.height)
        if sample(rng, 16) < (8 if is_late else 15):
            random_moves = sample(rng, 8) if sample(rng, 4) == 0 else 0
            return least_symmetry(shape, after_random_moves(rules, rng, earlier, random_moves))
    return least_symmetry(shape, practice_afterstate(shape, rules, rng))


@subroutine
def _learn_move(learner: Learner, shape: Shape, move: int, horizon: float, rate: float) -> None:
    weights, errors, slots = learner.weights, learner.errors, learner.slots
    find_slots(shape, len(weights), learner.trajectory[move], _GAMES, slots)
    add_weights(weights, slots, _GAMES, learner.sums)
    for game in range(_GAMES):
        later = learner.targets[game]
        target = 0.0 if learner.ended[move, game] else later + (1 - later) / horizon
        safety = logistic(learner.sums[game])
        # The error in the logit, damped where the logistic is flat.
        error = min(max((target - safety) / (safety * (1 - safety) + 0.03), -4.0), 4.0)
        step, logit = error * rate / FEATURES, 0.0
        for feature in range(FEATURES):
            prefetch(errors, 2 * slots[unsigned(feature * BATCH + min(game + 2, _GAMES - 1))])
            slot = slots[unsigned(feature * BATCH + game)]
            net = errors[unsigned(2 * slot)] + error
            gross = errors[unsigned(2 * slot + 1)] + abs(error)
            errors[unsigned(2 * slot)], errors[unsigned(2 * slot + 1)] = net, gross
            weight = weights[slot] + step * abs(net) / (gross + 1e-9)
            weights[slot] = weight = min(max(weight, -_LARGEST_WEIGHT), _LARGEST_WEIGHT)
            logit += weight
        learner.targets[game] = _LAMBDA * target + (1 - _LAMBDA) * logistic(logit)
