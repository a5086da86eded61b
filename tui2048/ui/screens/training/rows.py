"""The rows of the training home: what to do, and the choices that shape it."""

import time
from dataclasses import dataclass, replace
from typing import Any

from tui2048.review.cards import Card
from tui2048.review.verdict.verdict import Verdict
from tui2048.review.verdict.wording import phase_name, share_of_regret
from tui2048.solver.rules.board import Board
from tui2048.text.phrases import format_count
from tui2048.training.phases import nearest_phase, phases_to_train, usual_phase
from tui2048.training.plan import Difficulty, Plan
from tui2048.training.wording import when_due
from tui2048.ui.navigation import Navigation, OpenDrill, OpenPlayout, OpenPuzzles


@dataclass(frozen=True, slots=True)
class Row:
    name: str = ""
    """A row without one is a gap."""
    detail: str = ""
    about: str = ""
    """Shown below the list while the row is selected."""
    opens: Navigation | None = None
    choices: tuple[Plan, ...] = ()
    """The plan with each of this row's choices in turn."""


def activity_rows(plan: Plan, cards: list[Card], verdict: Verdict | None) -> list[Row]:
    weakest = nearest_phase(plan.board, plan.goal, verdict.weakest_phase if verdict else None)
    playout = replace(plan, phase=plan.phase or weakest or usual_phase(plan.board, plan.goal))
    tiles = ", against the worst tiles" if plan.worst_tiles else ""
    level = "at your level" if plan.difficulty is Difficulty.ADAPTIVE else plan.difficulty
    return [
        Row(
            "Puzzles",
            f"{_phase_name(plan)}, {level}",
            "Find the one clearly best move, where the natural one is wrong. Your rating follows "
            "your answers, and a puzzle that you miss joins the drill.",
            OpenPuzzles(plan),
        ),
        Row(
            "Play-out",
            _phase_name(playout) + tiles,
            "Play one phase through from a typical position, with the values hidden. Then get the "
            "verdict and the review.",
            OpenPlayout(playout),
        ),
        Row(
            "Drill",
            _what_is_due(cards),
            "The costliest positions of your games, the puzzles that you missed and the positions "
            "that you added. Each comes back until you know it.",
            OpenDrill(plan.board, plan.goal),
        ),
        _weakest_phase_row(plan, weakest, verdict),
    ]


def choice_rows(plan: Plan, boards: list[Board]) -> list[Row]:
    def choices(name: str, values: list[Any]) -> tuple[Plan, ...]:
        return tuple(replace(plan, **{name: value}) for value in values)

    return [
        Row(
            "Phase",
            _phase_name(plan),
            "The tile being built, in puzzles and play-outs.",
            choices=choices("phase", [None, *phases_to_train(plan.board, plan.goal)]),
        ),
        Row(
            "Difficulty",
            plan.difficulty,
            "Of puzzles. Adaptive ones follow your rating. Difficulty comes from a model, not from "
            "players.",
            choices=choices("difficulty", list(Difficulty)),
        ),
        Row(
            "New tiles",
            "the worst" if plan.worst_tiles else "random",
            "In play-outs. The worst is the 2 or 4, and the cell, that leaves you least.",
            choices=choices("worst_tiles", [False, True]),
        ),
        Row(
            "Board",
            str(plan.board),
            "Each board has its own rating and its own drill.",
            choices=tuple(
                plan if board == plan.board else replace(plan, board=board, phase=None)
                for board in boards
            ),
        ),
    ]


def _phase_name(plan: Plan) -> str:
    return phase_name(plan.board, plan.phase) if plan.phase else "any phase"


def _what_is_due(cards: list[Card]) -> str:
    if not cards:
        return "no positions yet"
    now, positions = int(time.time()), format_count(len(cards), "position")
    if due := sum(card.due <= now for card in cards):
        return f"{due:,} due, of {positions}"
    return f"{positions}, the next due {when_due(min(card.due for card in cards), now)}"


def _weakest_phase_row(plan: Plan, weakest: int | None, verdict: Verdict | None) -> Row:
    if not (weakest and verdict and verdict.weakest_phase):
        about = "Play a game on this board, and this names the phase where you give up most."
        return Row("Weakest phase", "not known yet", about)
    share = share_of_regret(verdict.by_phase, verdict.weakest_phase)
    return Row(
        "Weakest phase",
        phase_name(plan.board, verdict.weakest_phase),
        f"It holds {share} of your regret over {format_count(verdict.games, 'game')}. Start "
        "here for puzzles from it. Play-outs use it too, unless you choose a phase.",
        OpenPuzzles(replace(plan, phase=weakest)),
    )
