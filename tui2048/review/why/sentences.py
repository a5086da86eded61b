"""One or two sentences for each cause. Each states only figures and facts that were computed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tui2048.review.why.causes import Branch
from tui2048.review.why.effects import moves_left
from tui2048.review.why.explanation import NewTile
from tui2048.review.why.lines import CriticalLine
from tui2048.review.why.remarks import difference, shared_effect
from tui2048.review.why.words import (
    format_chance,
    format_threshold,
    format_two_chances,
    name_spawns,
    regret_with_unit,
    rounded_down,
    rounded_up,
)
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.tables.source import Source
from tui2048.text.phrases import format_count

Sentences = tuple[str, ...]
_NEVER = Value.exact(0.0)


@dataclass(frozen=True)
class Case:
    position: Position
    goal: int | None
    best: Branch
    other: Branch
    gap: Value
    least_loss: float
    """The least loss that counts as a setback."""

    @property
    def moves(self) -> tuple[Move, Move]:
        return self.best.outlook.move, self.other.outlook.move

    def loss(self, loss: Value) -> str:
        return regret_with_unit(loss, self.goal)

    def threshold(self, threshold: Value) -> str:
        return format_threshold(threshold, self.goal)


def tie(case: Case) -> Sentences:
    best, other = case.moves
    if case.goal and case.position.has_made(case.goal):
        return (f"{goal_name(case.goal)} is already made, and no move can lose it.",)
    verb = "is" if case.gap.source is Source.EXACT else "seems"
    return (f"{other.capitalize()} {verb} as good as {best}.",)


def too_close(case: Case) -> Sentences:
    best, other = case.moves
    return (f"{other.capitalize()} may be as good as {best}: it is too close to call.",)


def unknown(case: Case) -> Sentences:
    _, other = case.moves
    return (f"{other.capitalize()} leaves the table, so what it loses is not known.",)


def gap(case: Case) -> str:
    _, other = case.moves
    if case.gap.source is Source.BOUND:
        return f"{other.capitalize()} loses at least {case.loss(Value.exact(case.gap.number))}."
    return f"{other.capitalize()} loses {case.loss(case.gap)}."


def beyond_table(case: Case) -> Sentences:
    lacking = ("The table lacks the positions that would show why.",)
    return gap(case), *(_difference(case) or lacking)


def goal_made(case: Case) -> Sentences:
    best, other = case.moves
    made = f"{best.capitalize()} makes {goal_name(case.goal or 0)} at once."
    if case.gap.source is Source.BOUND:
        return made, gap(case)
    chance = format_chance(case.other.outlook.value)
    return made, f"After {other}, the chance of making it is {chance}."


def line(case: Case, worst: CriticalLine, tiles: Sequence[NewTile]) -> Sentences:
    best, other = case.moves
    chance = Value.exact(worst.reach * math.fsum(tile.chance for tile in tiles))
    subject = f"After {other}, "
    for step in worst.prefix:
        subject += f"{name_spawns(step.position, [step.spawn])}, then {step.reply}, then "
    subject += f"{name_spawns(worst.afterstate, [tile.spawn for tile in tiles])}"
    if worst.prefix:
        subject += f" ({format_chance(chance)} in all)"
    elif len(tiles) < len(worst.tiles):
        subject += f" ({format_chance(chance)})"

    depth, lefts = len(worst.prefix), [moves_left(tile.position) for tile in tiles]
    if None not in lefts:
        left = max(filter(None, lefts), default=0)
        risk = case.best.outlook.risk[depth + left]
        # Where the best move ends as soon, it is better for what it scores first.
        if risk.number < chance.number * (1 - 1e-9):
            within = f" within {format_count(left, 'move')}" if left else ""
            contrast = f"the chance of so early an end is {format_chance(risk)}"
            if risk == _NEVER:
                contrast = "nothing ends it so soon"
            return f"{subject} ends the game{within}.", f"After {best}, {contrast}."

    least = min((tile.loss for tile in tiles), key=lambda loss: loss.number)
    cost = f"costs {case.loss(least)}"
    if len(tiles) > 1:
        cost = f"costs at least {case.threshold(rounded_down(least))}"
    if effect := shared_effect(worst.afterstate, tiles):
        cost = f"{effect}, and {cost}"
    return f"{subject} {cost}.", f"After {best}, {_cost_contrast(case, depth, least)}."


def _cost_contrast(case: Case, depth: int, loss: Value) -> str:
    """The best move's worst case if that is mild, or else how rarely it is bad."""
    worst, tiles = case.best.worst_loss(depth), "two new tiles" if depth else "new tile"
    if worst.number <= case.best.precision:
        return f"no {tiles} {'cost' if depth else 'costs'} anything"
    if worst.number <= loss.number / 2:
        cost = case.threshold(rounded_up(worst))
        return f"no {tiles} {'cost' if depth else 'costs'} more than {cost}"
    half = rounded_down(loss / 2)
    chance = format_chance(case.best.chance_of_losing(depth, half.number))
    return f"the chance of losing even {case.threshold(half)} so soon is {chance}"


def risk(case: Case, depth: int) -> Sentences:
    best, other = case.moves
    within = f"within {format_count(depth, 'move')}" if depth else "at once"
    riskier, safer = (branch.outlook.risk[depth] for branch in (case.other, case.best))
    chance, safer_chance = format_two_chances(riskier, safer)
    contrast = "it cannot" if safer == _NEVER else safer_chance
    return (
        f"After {other}, the chance that the game ends {within} is {chance}; "
        f"after {best}, {contrast}.",
        *_difference(case),
    )


def setbacks(case: Case, depth: int, worst: CriticalLine | None) -> Sentences:
    best, other = case.moves
    least = rounded_down(Value(case.least_loss, case.gap.source))
    riskier, safer = format_two_chances(
        case.other.chance_of_losing(depth, least.number),
        case.best.chance_of_losing(depth, least.number),
    )
    tiles = f"next {depth + 1} tiles cost" if depth else "next tile costs"
    return (
        f"After {other}, the chance that the {tiles} {case.threshold(least)} or more is {riskier}; "
        f"after {best}, {safer}.",
        *(_difference(case) or _end_of_line(worst)),
    )


def no_cause(case: Case) -> Sentences:
    best, other = case.moves
    return (
        f"{other.capitalize()} is {case.loss(case.gap)} behind {best}, "
        "and the gap has no short cause.",
        *_difference(case),
    )


def _difference(case: Case) -> Sentences:
    """A visible difference between the afterstates, which need not be the cause."""
    clause = difference(case.position, case.best.outlook, case.other.outlook)
    return (f"One difference: {clause}.",) if clause else ()


def _end_of_line(worst: CriticalLine | None) -> Sentences:
    if worst is None or not (effect := shared_effect(worst.afterstate, [worst.critical_tile])):
        return ()
    tile = name_spawns(worst.afterstate, [worst.critical_tile.spawn])
    return (f"In the line that hurts most, {tile} {effect}.",)
