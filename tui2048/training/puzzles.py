"""Finds and rates puzzles: positions with one clearly best move that the rule of thumb misses."""

import math
import operator
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, product

from tui2048.review.certainty import known_regret, sure_regret
from tui2048.review.facts.shape import Played, Shape
from tui2048.review.facts.vocabulary import facts_against, theme_of
from tui2048.review.verdict.losses import phase_of
from tui2048.solver.advice.advice import Advice, Advisor
from tui2048.solver.rules.board import Move, Position
from tui2048.training.plan import phases_to_train
from tui2048.training.rule_of_thumb import appeals
from tui2048.training.self_play import has_chain, move_limit, self_play

_LEAST_MOVES = 3
"""With two, knowing that the natural move is wrong would give the answer away."""
_CLEAR_LOSS = 0.02
"""Every other move surely loses this share of the best value."""
_LEAST_TICKS = 20
"""Every other move also loses this many times the table's precision."""
_LEAST_LOSS = 1e-5
"""A smaller loss of a goal's chance would be shown as 0.000%."""
_LOST_CHANCE = 0.005

_CLOSE_RATING = 50
_MOST_CANDIDATES, _MOST_SPARE = 30, 10
_MOVES_BETWEEN = (10, 40)
_LIKE_CELLS = 2
"""Positions that differ in no more cells than this are near-repeats."""
_LARGE_TILE = 32


@dataclass(frozen=True, slots=True)
class Puzzle:
    position: Position
    goal: int | None
    advice: Advice
    lure: Move
    """The move that the rule of thumb takes."""
    rating: int
    theme: str
    """What it teaches: that of the most telling fact against the lure."""


def as_puzzle(
    position: Position, advice: Advice, goal: int | None, lost_chance: float = _LOST_CHANCE
) -> Puzzle | None:
    """The position as a puzzle, if it is a good one. A goal counts as lost below `lost_chance`."""
    best = advice.best
    # Where the game ends soon whatever is played, a large share is a few points.
    is_lost = advice.value < (lost_chance if goal else position.age / 2)
    if best is None or len(advice.values) < _LEAST_MOVES or is_lost:
        return None
    others = [move for move in advice.values if move != best]
    least_sure = min(sure_regret(advice, move) for move in others)
    if least_sure < max(_CLEAR_LOSS * advice.value, _LEAST_TICKS * advice.precision, _LEAST_LOSS):
        return None
    by_move = appeals(position, moves_ahead=0)
    lure = max(others, key=by_move.__getitem__)
    if by_move[lure] <= by_move[best]:
        return None
    before = Shape(position)
    facts = facts_against(Played(before, lure), Played(before, best))
    if not (facts and has_chain(position)):
        return None
    least_loss = min(known_regret(advice, move).number for move in others) / advice.value
    rating = puzzle_rating(position, best, least_loss)
    return Puzzle(position, goal, advice, lure, rating, theme_of(facts[0]))


class PuzzleFinder:
    """Watches simulated games, and goes on with them at each search. One search at a time."""

    def __init__(self, advisor: Advisor, phase: int | None, rng: random.Random) -> None:
        """With no phase, puzzles come from every phase that there is to train."""
        self._advisor, self._rng = advisor, rng
        self._phases = [phase] if phase else phases_to_train(advisor.board, advisor.goal)
        self._moves = self_play(advisor, phase, rng)
        self._patience = 2000 if advisor.board.is_small else 1000
        """How many of the phase's moves to watch for a closer rating. On 4x3 each is slow."""
        self._spare: list[Puzzle] = []
        """The next best of the last search."""
        self._has_proofs = False

    def find(
        self, rating: float, recent: Sequence[Position], progress: Callable[[float], None]
    ) -> Puzzle | None:
        """One near this rating and unlike the `recent` ones, or None if the games meet none.

        One whose answer is proven comes before any other. `progress` may raise to cancel.
        Raises NoAdviceError.
        """
        outlines = [_outline(position) for position in recent]
        lost_chance = self._lost_chance()
        found = [each for each in self._spare if not _is_near_repeat(each.position, outlines)]
        watched = 0
        limit = 2 * max(move_limit(self._phases[-1]), 2 * self._patience)
        moves = islice(self._moves, self._rng.randint(*_MOVES_BETWEEN), limit)
        for count, (position, advice) in enumerate(moves):
            progress(count / limit)
            is_enough = watched > self._patience or len(found) == _MOST_CANDIDATES
            if any(is_enough or self._suits(puzzle, rating) for puzzle in found):
                break
            if phase_of(position) not in self._phases:
                continue
            watched += 1
            self._has_proofs |= advice.is_proven
            puzzle = as_puzzle(position, advice, self._advisor.goal, lost_chance)
            if puzzle and not _is_near_repeat(position, outlines):
                found.append(puzzle)
        found.sort(key=lambda puzzle: (not puzzle.advice.is_proven, abs(puzzle.rating - rating)))
        self._spare = found[1 : 1 + _MOST_SPARE]
        return found[0] if found else None

    def _suits(self, puzzle: Puzzle, rating: float) -> bool:
        is_close = abs(puzzle.rating - rating) <= _CLOSE_RATING
        return is_close and puzzle.advice.is_proven == self._has_proofs

    def _lost_chance(self) -> float:
        """Lower for a goal that is unlikely from the start, or it would have no puzzles."""
        new_game = self._advisor.value_of_new_game() if self._advisor.goal else None
        return min(_LOST_CHANCE, new_game.number / 2) if new_game else _LOST_CHANCE


def _outline(position: Position) -> Position:
    """Large tiles by rank alone, because a 512 in place of a 256 sets the same problem."""
    large = sorted({tile for tile in position.tiles if tile >= _LARGE_TILE})
    ranked = {tile: _LARGE_TILE << rank for rank, tile in enumerate(large)}
    return Position(tuple(ranked.get(tile, tile) for tile in position.tiles), position.width)


def _is_near_repeat(position: Position, outlines: Sequence[Position]) -> bool:
    own = _outline(position)
    views = [own, own.transposed()] if own.width == own.height else [own]
    symmetries = (
        sum((row[::across] for row in view.rows[::down]), ())
        for view, across, down in product(views, (1, -1), (1, -1))
    )
    return any(
        sum(map(operator.ne, tiles, outline.tiles)) <= _LIKE_CELLS
        for tiles, outline in product(symmetries, outlines)
    )


# The model of how hard a puzzle is. No person's answers went into it: it is a least-squares fit to
# the log odds that the planners and samplers of benchmarks/puzzles.py miss.
_INTERCEPT = -0.5
_PER_LOG_LOSS = -0.2
_PER_LEAD = (-0.15, -0.45, -0.55)
"""The weight of the best move's lead, by the number of moves looked ahead."""
_LEAD_SCALES = (1.0, 0.5, 0.5)

_MIDDLE_RATING = 1500
_RATING_SCALE = 300


def puzzle_rating(position: Position, best: Move, least_loss: float) -> int:
    """A rating that rises the less the other moves lose, and the longer they look better."""
    hardness = _INTERCEPT + _PER_LOG_LOSS * math.log(least_loss)
    for moves_ahead, (weight, scale) in enumerate(zip(_PER_LEAD, _LEAD_SCALES, strict=True)):
        by_move = appeals(position, moves_ahead)
        lead = by_move.pop(best) - max(by_move.values())
        hardness += weight * math.tanh(lead / scale)
    return round(_MIDDLE_RATING + _RATING_SCALE * hardness)
