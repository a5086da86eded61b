"""One or two sentences for each cause. Each states only figures and facts that were computed."""

from dataclasses import dataclass

from tui2048.review.why.causes import Branch
from tui2048.review.why.effects import dislodged_tile, moves_left, only_move
from tui2048.review.why.explanation import HORIZON, NewTile
from tui2048.review.why.lines import Harm
from tui2048.review.why.words import (
    format_amount,
    format_chance,
    name_spawns,
    round_down,
    round_up,
)
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.tables.source import Source
from tui2048.text.phrases import format_count


@dataclass(frozen=True)
class Case:
    position: Position
    goal: int | None
    best: Branch
    other: Branch
    gap: Value
    least_loss: float
    """Of a setback."""

    @property
    def moves(self) -> tuple[Move, Move]:
        return self.best.outlook.move, self.other.outlook.move

    def amount(self, amount: Value) -> str:
        return format_amount(amount, self.goal)


def tie(case: Case) -> tuple[str, ...]:
    best, other = case.moves
    verb = "is" if case.gap.source is Source.EXACT else "seems"
    return (f"{other.capitalize()} {verb} as good as {best}.",)


def goal_made(case: Case) -> tuple[str, ...]:
    best, other = case.moves
    chance = format_chance(case.other.outlook.value)
    return f"{best.capitalize()} makes the goal at once.", f"After {other}, its chance is {chance}."


def blows_of(case: Case, harm: Harm) -> tuple[NewTile, ...]:
    """The blow, with as many as can be named of the tiles that would do the like in its place."""
    is_fatal = moves_left(harm.blow.position) is not None
    alike = [
        tile
        for tile in harm.tiles
        if tile.loss.number >= case.least_loss
        and is_fatal == (moves_left(tile.position) is not None)
    ]
    groups = (
        alike,
        [tile for tile in alike if tile.spawn.cell == harm.blow.spawn.cell],
        [tile for tile in alike if tile.spawn.tile == harm.blow.spawn.tile],
        [harm.blow],
    )
    named = [group for group in groups if name_spawns(harm.afterstate, [t.spawn for t in group])]
    return tuple(max(named, key=lambda group: sum(tile.chance for tile in group)))


def line(case: Case, harm: Harm, blows: tuple[NewTile, ...]) -> tuple[str, ...]:
    best, other = case.moves
    chance = harm.reach * sum(tile.chance for tile in blows)
    subject = f"After {other}, "
    for step in harm.lead:
        subject += f"{name_spawns(step.position, [step.spawn])} and {step.reply}, "
    subject += f"{name_spawns(harm.afterstate, [tile.spawn for tile in blows])}"
    subject += f" ({format_chance(Value.exact(chance))})"
    depth = len(harm.lead)
    lefts = [moves_left(tile.position) for tile in blows]
    if None not in lefts and depth + (left := max(filter(None, lefts), default=0)) <= HORIZON:
        within = f" within {format_count(left, 'move')}" if left else ""
        risk = case.best.outlook.risk[depth + left]
        contrast = f"the chance of so early an end is {format_chance(risk)}"
        if risk == Value.exact(0.0):
            contrast = "nothing does so soon"
        return f"{subject} ends the game{within}.", f"After {best}, {contrast}."
    least = min(blows, key=lambda tile: tile.loss.number).loss
    least = Value(round_down(least.number), least.source)
    cost = f"costs at least {case.amount(least)}"
    if (forced := only_move(harm.blow.position)) and len(blows) == 1:
        tile = dislodged_tile(harm.blow.position, forced)
        cost += f": it forces {forced}" + (f", taking the {tile} out of its corner" if tile else "")
    worst = case.best.worst_loss(depth)
    worst = Value(round_up(worst.number), worst.source)
    return f"{subject} {cost}.", f"After {best}, nothing so soon costs over {case.amount(worst)}."


def risk(case: Case, depth: int) -> tuple[str, ...]:
    best, other = case.moves
    within = f"within {format_count(depth, 'move')}" if depth else "at once"
    riskier, safer = (format_chance(b.outlook.risk[depth]) for b in (case.other, case.best))
    return (
        f"After {other}, the chance that the game ends {within} is {riskier}.",
        f"After {best}, it is {safer}.",
    )


def setbacks(case: Case, depth: int) -> tuple[str, ...]:
    best, other = case.moves
    least = Value(round_down(case.least_loss), case.gap.source)
    riskier, safer = (
        format_chance(branch.chance_of_losing(depth, least.number))
        for branch in (case.other, case.best)
    )
    return (
        f"After {other}, the chance of being {case.amount(least)} or more down after "
        f"{format_count(depth + 1, 'new tile')} is {riskier}.",
        f"After {best}, it is {safer}.",
    )


def no_cause(case: Case) -> tuple[str, ...]:
    best, other = case.moves
    return (
        f"{other.capitalize()} is {case.amount(case.gap)} behind {best}, with no short cause: "
        "no run of the next few tiles accounts for half of that.",
    )
