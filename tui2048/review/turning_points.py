"""The few moves that decided a game."""

from enum import Enum, auto
from typing import NamedTuple

from tui2048.review.judgement import ReviewedMove
from tui2048.review.review import Review

_MOVES_THAT_TURN = 4


class TurningKind(Enum):
    MOVE = auto()
    NEW_TILE = auto()


class TurningPoint(NamedTuple):
    move: ReviewedMove
    kind: TurningKind


def turning_points(review: Review) -> list[TurningPoint]:
    """The costliest moves, and the luckiest and unluckiest new tiles, in the game's order."""
    points = dict.fromkeys(review.worst_moves(_MOVES_THAT_TURN), TurningKind.MOVE)
    by_luck = sorted((move for move in review.moves if move.luck), key=lambda move: move.luck)
    for move in by_luck[:1] + by_luck[-1:]:
        points.setdefault(move, TurningKind.NEW_TILE)
    return sorted(map(TurningPoint._make, points.items()), key=lambda point: point.move.number)
