"""The words on the drill screen."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from rich.text import Text

from tui2048.review.cards import Card, Round
from tui2048.review.grades import grade
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import format_count, format_move
from tui2048.text.values import format_regret
from tui2048.ui.keyboard.keymap import key_prompt
from tui2048.ui.palette import Palette
from tui2048.ui.widgets.drawn import spread

NOTHING_TO_PRACTISE = (
    "Nothing to practise on this board.\n\n"
    "Play a game, and its costliest positions will come back here. "
    "Or paste a replay, and drill it from its review."
)


@dataclass(frozen=True, slots=True)
class Question:
    card: Card
    advice: Advice
    answered: bool = False
    move: Move | None = None
    """The answer. None if the player gave up."""


def header(
    board: Board | None,
    goal: int | None,
    question: Question | None,
    drill_round: Round | None,
    palette: Palette,
    width: int,
) -> Text:
    facts = [str(board)] if board else []
    if goal:
        facts.append(f"goal {goal_name(goal)}")
    if question:
        facts.append(question.advice.source)
    left = Text.assemble(("Drill  ", f"bold {palette.accent}"), " · ".join(facts))
    if drill_round is None:
        return left
    counts = Text.assemble(
        ("Done ", palette.muted),
        (str(drill_round.done), "bold"),
        (f" of {drill_round.size}   Missed ", palette.muted),
        (str(drill_round.missed), "bold"),
    )
    return spread(left, counts, width)


def about_question(question: Question, palette: Palette) -> Text:
    card, advice, move = question.card, question.advice, question.move
    if not question.answered:
        cost = format_regret(card.cost or Value.exact(0), card.goal)
        past = (
            f"Solved {card.answers - card.misses} of {card.answers} so far." if card.answers else ""
        )
        return Text.assemble(
            ("Which move is best?\n\n", "bold"),
            (f"This position cost you {cost} in a game.\n{past}", palette.muted),
        )
    best = " or ".join(map(format_move, advice.best_moves))
    if move in advice.best_moves:
        return Text.assemble(
            (f"✓ Correct: {best}\n\n", f"bold {palette.good}"),
            (f"It comes back {_when(card.due)}.", palette.muted),
        )
    title = Text(f"✗ The best move is {best}\n\n", f"bold {palette.bad}")
    if move is None:
        return Text.assemble(title, ("It comes back in this round.", palette.muted))
    regret = format_regret(advice.regret_of(move), card.goal)
    return Text.assemble(
        title,
        f"{format_move(move)}: {grade(advice, move)}, regret {regret}\n",
        ("It comes back in this round.", palette.muted),
    )


def about_round(drill_round: Round, cards: Sequence[Card], palette: Palette) -> Text:
    if due := sum(card.due <= time.time() for card in cards):
        offer = key_prompt("next", "enter", "start another round")
        what_next = f"{format_count(due, 'more position')} to do. {offer}"
    else:
        soonest = _when(min(card.due for card in cards))
        offer = key_prompt("next", "enter", "go through them early")
        what_next = f"The next is due {soonest}. {offer}"
    return Text.assemble(
        ("Round over\n\n", "bold"),
        f"{drill_round.size - drill_round.missed} of {drill_round.size} solved at the first try.\n",
        (what_next, palette.muted),
    )


def _when(due: int) -> str:
    days = round((due - time.time()) / 86_400)
    if days < 1:
        return "today"
    return "tomorrow" if days == 1 else f"in {days} days"
