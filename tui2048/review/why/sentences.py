"""The sentences of an explanation. Each states only figures and facts that were computed."""

from collections.abc import Sequence
from dataclasses import dataclass

from tui2048.review.facts.vocabulary import Fact
from tui2048.review.why.causes import Branch
from tui2048.review.why.effects import moves_left, shared_effect
from tui2048.review.why.explanation import NewTile
from tui2048.review.why.lines import CriticalLine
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
CERTAIN = 1 - 1e-9  # Chances that add up to 1 may fall just short of it.


@dataclass(frozen=True)
class Case:
    position: Position
    goal: int | None
    best: Branch
    other: Branch
    gap: Value
    least_loss: float
    """The least loss that counts as a setback."""
    facts: tuple[Fact, ...]

    @property
    def moves(self) -> tuple[Move, Move]:
        return self.best.outlook.move, self.other.outlook.move

    @property
    def subject(self) -> str:
        """The other move, to begin the sentence after that of the facts."""
        return "It" if self.facts else self.other.outlook.move.capitalize()

    def loss(self, loss: Value) -> str:
        return regret_with_unit(loss, self.goal)

    def threshold(self, threshold: Value) -> str:
        return format_threshold(threshold, self.goal)


def facts(case: Case) -> Sentences:
    _, other = case.moves
    clauses = ", and ".join(fact.clause for fact in case.facts)
    return (f"{other.capitalize()} {clauses}.",) if case.facts else ()


def tie(case: Case) -> Sentences:
    best, other = case.moves
    if case.goal and case.position.has_made(case.goal):
        return (f"{goal_name(case.goal)} is already made, and no move can lose it.",)
    verb = "is" if case.gap.source is Source.EXACT else "seems"
    return (f"{other.capitalize()} {verb} as good as {best}.",)


def too_close(case: Case) -> Sentences:
    best, _ = case.moves
    may = "may still" if case.facts else "may"
    return (f"{case.subject} {may} be as good as {best}: it is too close to call.",)


def unknown(case: Case) -> Sentences:
    _, other = case.moves
    return (f"{other.capitalize()} leaves the table, so what it loses is not known.",)


def gap(case: Case) -> str:
    if case.gap.source is Source.BOUND:
        return f"{case.subject} loses at least {case.loss(Value.exact(case.gap.number))}."
    return f"{case.subject} loses {case.loss(case.gap)}."


def beyond_table(case: Case) -> Sentences:
    return gap(case), "The table lacks the positions that would show more."


def goal_made(case: Case) -> Sentences:
    best, other = case.moves
    made = f"{best.capitalize()} makes {goal_name(case.goal or 0)} at once."
    if case.gap.source is Source.BOUND:
        return made, gap(case)
    chance = format_chance(case.other.outlook.value)
    return made, f"After {other}, the chance of making it is {chance}."


def fatal_line(case: Case, worst: CriticalLine, tiles: Sequence[NewTile]) -> Sentences:
    """Empty unless these tiles end the game sooner than the best move would."""
    best, _ = case.moves
    lefts = [moves_left(tile.position) for tile in tiles]
    if None in lefts:
        return ()
    left = max(filter(None, lefts), default=0)
    risk = case.best.outlook.risk[len(worst.prefix) + left]
    # Where the best move ends as soon, it is better for what it scores first.
    if risk.number >= worst.chance_of(tiles) * CERTAIN:
        return ()
    within = f" within {format_count(left, 'move')}" if left else ""
    contrast = f"the chance of so early an end is {format_chance(risk)}"
    if risk == _NEVER:
        contrast = "nothing ends it so soon"
    return f"{_subject(case, worst, tiles)} ends the game{within}.", f"After {best}, {contrast}."


def costly_line(case: Case, worst: CriticalLine, tiles: Sequence[NewTile]) -> Sentences:
    best, _ = case.moves
    least = min((tile.loss for tile in tiles), key=lambda loss: loss.number)
    cost = f"costs {case.loss(least)}"
    if len(tiles) > 1:
        cost = f"costs at least {case.threshold(rounded_down(least))}"
    if effect := shared_effect(worst.afterstate, tiles):
        cost = f"{effect}, and {cost}"
    contrast = _cost_contrast(case, len(worst.prefix), least)
    return f"{_subject(case, worst, tiles)} {cost}.", f"After {best}, {contrast}."


def _subject(case: Case, worst: CriticalLine, tiles: Sequence[NewTile]) -> str:
    _, other = case.moves
    chance = format_chance(Value.exact(worst.chance_of(tiles)))
    subject = f"After {other}, "
    for step in worst.prefix:
        subject += f"{name_spawns(step.position, [step.spawn])}, then {step.reply}, then "
    subject += f"{name_spawns(worst.afterstate, [tile.spawn for tile in tiles])}"
    if worst.prefix:
        return f"{subject} ({chance} in all)"
    return f"{subject} ({chance})" if len(tiles) < len(worst.tiles) else subject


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
    if riskier.number > CERTAIN and riskier.source is Source.EXACT:
        if safer.number > CERTAIN:
            return (f"After either move, the game is sure to end {within}.",)
        contrast = "it cannot" if safer == _NEVER else f"the chance is {safer_chance}"
        return (f"After {other}, the game is sure to end {within}; after {best}, {contrast}.",)
    return (
        f"After {other}, the chance that the game ends {within} is {chance}; "
        f"after {best}, {contrast}.",
    )


def setbacks(case: Case, depth: int) -> Sentences:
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
    )


def no_cause(case: Case) -> Sentences:
    best, _ = case.moves
    return (f"{case.subject} is {case.loss(case.gap)} behind {best}, with no quick punishment.",)
