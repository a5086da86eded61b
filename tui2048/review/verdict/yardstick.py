"""What best play on a board looks like at each tile sum. A level is measured against it.

`python -m scripts.learn_yardstick` makes the files. See docs/verdict.md.
"""

import bisect
import functools
import json
import math
from dataclasses import dataclass
from importlib.resources import files
from typing import NamedTuple

from tui2048.solver.rules.board import Board

VERSION = 1


class Stretch(NamedTuple):
    """The part of a game from one tile sum up to the next stretch."""

    first_age: int
    moves: float
    """How many moves it takes to get through."""
    difficulty: float
    """How costly its moves tend to be, against those of other stretches."""
    points: float
    """The share of best play's mean score that is earned here."""


@dataclass(frozen=True, slots=True)
class Yardstick:
    """A player with a *loss rate* gives up `rate * difficulty` of the value at each move."""

    best_mean: float
    random_mean: float
    stretches: tuple[Stretch, ...]

    def difficulty(self, age: int) -> float:
        return self.stretches[bisect.bisect(self.stretches, (age, math.inf)) - 1].difficulty

    def share_lost(self, rate: float) -> float:
        """The share of best play's mean score that a player with this loss rate gives up.

        A stretch's points are cut by every loss before them.
        """
        behind, lost = 0.0, []
        for _, moves, difficulty, points in self.stretches:
            lost.append(-points * math.expm1(-rate * (behind + moves * difficulty / 2)))
            behind += moves * difficulty
        return math.fsum(lost)

    def difficulty_before(self, age: int) -> float:
        """The sum over the moves of a game that gets as far as this tile sum."""
        return math.fsum(
            each.moves * each.difficulty for each in self.stretches if each.first_age < age
        )

    def progress(self, share_of_best: float) -> float:
        """From 0 for random play to 1 for the best, by ratios, so that boards can be compared."""
        floor = self.random_mean / self.best_mean
        return 1 - math.log(max(share_of_best, floor)) / math.log(floor)


def file_name(board: Board) -> str:
    return f"yardstick-{board}.json"


@functools.cache
def yardstick_for(board: Board) -> Yardstick:
    fields = json.loads(files("tui2048.assets").joinpath(file_name(board)).read_bytes())
    stretches = tuple(Stretch(*row) for row in fields["stretches"])
    return Yardstick(fields["best_mean"], fields["random_mean"], stretches)
