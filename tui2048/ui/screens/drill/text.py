"""The words on the question screen."""

from dataclasses import dataclass

from rich.text import Text

from tui2048.review.grades import Grade, grade
from tui2048.solver.rules.board import Move
from tui2048.ui.palette import Palette
from tui2048.ui.screens.drill.deck import Question


@dataclass(frozen=True, slots=True)
class Answer:
    move: Move | None
    """None if the player gave up."""
    outcome: str
    """What follows from it."""


def about_question(question: Question, warning: str, palette: Palette) -> Text:
    remark = (warning, palette.warning) if warning else (question.remark, palette.muted)
    return Text.assemble(("Which move is best?\n", "bold"), remark)


def about_answer(question: Question, answer: Answer, palette: Palette) -> Text:
    advice, move = question.advice, answer.move
    best = " or ".join(advice.best_moves)
    if move in advice.best_moves:
        title = Text(f"✓ Correct: {best} is best", palette.good)
    elif question.accepts(move):
        title = Text("✓ Too close for an estimate to call", palette.good)
    elif move is None:
        title = Text(f"✗ The best move is {best}", palette.bad)
    else:
        title = Text(f"✗ {_name_of_error(question, move)}: {best} is best", palette.bad)
    title.stylize("bold")
    return Text.assemble(title, "\n", (answer.outcome, palette.muted))


def _name_of_error(question: Question, move: Move) -> str:
    earned = grade(question.advice, move)
    return "Close" if earned is Grade.GOOD else earned.capitalize()
