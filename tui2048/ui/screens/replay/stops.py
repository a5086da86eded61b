"""Where the replay's keys for the next mistake and the next costliest move lead."""

from tui2048.review.grades import Grade
from tui2048.review.review import Review

_COSTLY_STOPS = 10


class Stops:
    """A move is given by the index of the position before it. There are none until a review."""

    def __init__(self) -> None:
        self.has_inaccuracies = False
        self._grades: dict[int, Grade] = {}
        self._costliest: list[int] = []

    def set_review(self, review: Review) -> None:
        self._grades = {move.number - 1: move.grade for move in review.moves}
        self._costliest = [move.number - 1 for move in review.worst_moves(_COSTLY_STOPS)]
        # A strong player's game would otherwise have nowhere to stop.
        counts = review.grade_counts
        self.has_inaccuracies = not (counts[Grade.MISTAKE] or counts[Grade.BLUNDER])

    def next_mistake(self, index: int, direction: int) -> int | None:
        wanted = {Grade.MISTAKE, Grade.BLUNDER}
        if self.has_inaccuracies:
            wanted.add(Grade.INACCURACY)
        mistakes = [at for at, grade in self._grades.items() if grade in wanted]
        return next((at for at in mistakes[::direction] if (at - index) * direction > 0), None)

    def next_costliest(self, index: int) -> int | None:
        """The costliest of all, unless `index` is among them and not the last."""
        ranked = self._costliest
        if index in ranked[:-1]:
            return ranked[ranked.index(index) + 1]
        return ranked[0] if ranked else None
