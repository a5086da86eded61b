"""What the question screen needs from a source of questions."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from tui2048.review.certainty import sure_regret
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move, Position


@dataclass(frozen=True, slots=True)
class Question:
    position: Position
    advice: Advice
    remark: str
    """Where it comes from. It must not give the answer away."""
    lure: Move | None = None
    """The move to explain the best one against, unless the player chose a wrong one."""

    def accepts(self, move: Move | None) -> bool:
        """A move is wrong only if it surely loses."""
        return move is not None and not sure_regret(self.advice, move)


class Deck(ABC):
    TITLE: ClassVar[str]

    note = ""
    """What to show while there is no question."""

    @property
    @abstractmethod
    def counts(self) -> dict[str, str]:
        """Figures for the top line, by their labels."""

    @abstractmethod
    async def next_question(self) -> Question | None:
        """With None, `note` says why. Raises Tui2048Error or OSError."""

    @abstractmethod
    def answer(self, move: Move | None, is_right: bool) -> str:
        """Record the answer to the last question, and say what follows from it."""

    @property
    def can_remove(self) -> bool:
        return False

    def remove(self) -> None:
        """Never ask the last question again. Only if `can_remove`."""
        raise NotImplementedError
