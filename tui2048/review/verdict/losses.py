"""Where the regret of one or more games arose: in which phase, and at which pace."""

import bisect
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tui2048.review.judgement import ReviewedMove
from tui2048.solver.advice.value import Value, total
from tui2048.solver.rules.board import Board, Position

PACES_MS = (0, 300, 1_000, 3_000, 10_000)
"""The thinking time at which each pace begins."""


@dataclass(frozen=True, slots=True)
class Loss:
    """Some judged moves, and what they gave up together."""

    moves: int
    regret: Value


Losses = dict[int, Loss]
"""Losses by phase or by pace, in the order of those keys."""


def first_phase(board: Board) -> int:
    """The tile that names the first phase. Smaller ones take only a few moves each."""
    return 4 << board.cells // 2


def phase_of(position: Position) -> int:
    """The phase that a position is in, named by the tile being built."""
    return max(2 * max(position.tiles), first_phase(position.board))


def losses_by_phase(moves: Iterable[ReviewedMove]) -> Losses:
    return _losses((phase_of(move.position), move.judgement.regret) for move in moves)


def losses_by_pace(moves: Iterable[ReviewedMove], times_ms: Sequence[int | None]) -> Losses:
    """`times_ms` has the thinking time of each move of the game. Moves without one are left out."""
    return _losses(
        (PACES_MS[bisect.bisect(PACES_MS, time_ms) - 1], move.judgement.regret)
        for move in moves
        if (time_ms := times_ms[move.number - 1]) is not None
    )


def _losses(keyed_regrets: Iterable[tuple[int, Value]]) -> Losses:
    groups = defaultdict(list)
    for key, regret in keyed_regrets:
        groups[key].append(regret)
    return {key: Loss(len(regrets), total(regrets)) for key, regrets in sorted(groups.items())}


def add_up(keyed: Iterable[tuple[int, Loss]]) -> Losses:
    """The losses of several games together."""
    groups = defaultdict(list)
    for key, loss in keyed:
        groups[key].append(loss)
    return {
        key: Loss(sum(loss.moves for loss in losses), total([loss.regret for loss in losses]))
        for key, losses in sorted(groups.items())
    }
