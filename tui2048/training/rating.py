"""A player's rating by the Glicko system, in which each puzzle is one game against its rating."""

import math
from dataclasses import dataclass

_Q = math.log(10) / 400
_PUZZLE_DEVIATION = 150
"""A puzzle's rating comes from a model, so it is only roughly right."""
_ATTENUATION = 1 / math.sqrt(1 + 3 * (_Q * _PUZZLE_DEVIATION / math.pi) ** 2)
_LEAST_DEVIATION = 60.0
"""Keeps the rating following a player who improves."""
_PROVISIONAL_DEVIATION = 110


@dataclass(frozen=True, slots=True)
class Rating:
    points: float = 1400.0
    deviation: float = 200.0

    @property
    def is_provisional(self) -> bool:
        return self.deviation > _PROVISIONAL_DEVIATION

    def after(self, puzzle_rating: float, is_solved: bool) -> "Rating":
        expected = 1 / (1 + 10 ** (_ATTENUATION * (puzzle_rating - self.points) / 400))
        information = (_Q * _ATTENUATION) ** 2 * expected * (1 - expected)
        variance = 1 / (self.deviation**-2 + information)
        points = self.points + _Q * variance * _ATTENUATION * (is_solved - expected)
        return Rating(points, max(math.sqrt(variance), _LEAST_DEVIATION))


def format_rating(rating: Rating) -> str:
    """A provisional rating has a question mark, as in chess."""
    return f"{rating.points:.0f}?" if rating.is_provisional else f"{rating.points:.0f}"
