"""The evidence for habits: a game's mistakes, each beside like ones that the player avoided."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from tui2048.review.certainty import known_regret
from tui2048.review.facts.shape import Played, Shape
from tui2048.review.facts.vocabulary import sizes_of
from tui2048.review.grades import LEAST_MISTAKE, MISTAKE_MARKS, grade
from tui2048.review.verdict.losses import phase_of
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position

_MOST_AVOIDED = 4
"""More in one group would add time, and little evidence."""
_GOLDEN = 0.618034  # Its multiples spread evenly, however many are taken.


class Slip(NamedTuple):
    """A move that was an inaccuracy or worse."""

    position: Position
    played: Move
    best: Move
    regret: Value
    traits: int
    """How it differs from the best move: see `Decision.traits`."""


class Likeness(NamedTuple):
    """What wrong moves must share, for a player who errs at random to play each as often."""

    phase: int
    legal_moves: int
    size: int
    """How many times the loss has doubled, from that of the least mistake."""


class Group(NamedTuple):
    """Wrong moves that are alike in all but their facts."""

    likeness: Likeness
    slips: tuple[Slip, ...]
    avoided: tuple[int, ...]
    """The traits of some that the player could have played, and did not."""


class GameSlips(NamedTuple):
    judged_moves: int
    groups: tuple[Group, ...]


class Decision(NamedTuple):
    """A judged move."""

    position: Position
    advice: Advice
    move: Move

    @property
    def is_mistake(self) -> bool:
        return grade(self.advice, self.move) in MISTAKE_MARKS

    @property
    def slip(self) -> Slip:
        assert self.advice.best
        regret = known_regret(self.advice, self.move)
        return Slip(self.position, self.move, self.advice.best, regret, self.traits)

    @property
    def traits(self) -> int:
        """Two bits for each kind of fact: the move has more of it than the best move, or less."""
        assert self.advice.best
        before = Shape(self.position)
        sizes = (sizes_of(Played(before, move)) for move in (self.move, self.advice.best))
        return sum(
            1 << 2 * index + (own < best)
            for index, (own, best) in enumerate(zip(*sizes, strict=True))
            if own != best
        )


def slips_of(decisions: Sequence[Decision]) -> GameSlips:
    played, unplayed = defaultdict(list), defaultdict(list)
    for decision in decisions:
        for move, key in _wrong_moves(decision):
            if move != decision.move:
                unplayed[key].append((decision, move))
            elif decision.is_mistake:
                played[key].append(decision.slip)
    groups = []
    for key, slips in played.items():
        # Costly slips are few and tell most, so they get more to compare with.
        count = min(len(slips) + key.size // 2, _MOST_AVOIDED)
        groups.append(Group(key, tuple(slips), _sample(unplayed[key], count)))
    return GameSlips(len(decisions), tuple(groups))


def _wrong_moves(decision: Decision) -> Iterator[tuple[Move, Likeness]]:
    """The moves that may be mistakes."""
    values, phase = decision.advice.values, phase_of(decision.position)
    best = max(values.values())
    for move, value in values.items():
        if best - value > (least := LEAST_MISTAKE * best):
            yield move, Likeness(phase, len(values), int(math.log2((best - value) / least)))


def _sample(unplayed: list[tuple[Decision, Move]], count: int) -> tuple[int, ...]:
    """The traits of so many, spread over the list, that would have been graded as mistakes."""
    order = sorted(range(len(unplayed)), key=lambda index: (index + 1) * _GOLDEN % 1)
    others = (unplayed[index][0]._replace(move=unplayed[index][1]) for index in order)
    return tuple(islice((other.traits for other in others if other.is_mistake), count))
