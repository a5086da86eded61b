"""What a player keeps doing wrong, found across their games. See docs/verdict.md#habits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tui2048.review.facts.vocabulary import KINDS
from tui2048.review.verdict.slips import GameSlips, Group, Likeness, Slip
from tui2048.solver.advice.value import Value, total
from tui2048.solver.rules.board import Position
from tui2048.text.phrases import format_count
from tui2048.text.values import spell_cost

_MOST_HABITS = 3
_LEAST_DEVIATIONS = 3.3
"""About 20 habits are tried, so chance alone passes this for one player in a hundred."""
_LEAST_ODDS_RATIO = 1.6
"""With many games even a slight leaning is beyond chance, but is not worth a player's time."""
_LEAST_SLIPS = 5
_EXAMPLES, _DRILLED = 10, 30
_LEAST_GAMES_FOR_TREND = 6
_TREND_DEVIATIONS = 2.0

_WORDS = {
    1 << 2 * index + is_overdone: (name, words)
    for index, kind in enumerate(KINDS)
    for is_overdone, (name, words) in enumerate(
        [(kind.name, kind.habit), (f"avoids_{kind.name}", kind.overdone)]
    )
    if words
}
"""The name and the words of each habit, by its bit in `Slip.traits`."""


@dataclass(frozen=True, slots=True)
class Habit:
    """One kind of mistake that a player makes far more often than chance would have it."""

    name: str
    """A stable id."""
    sentence: str
    """What the player does, how often, and at what cost."""
    moves: int
    regret: Value
    """What those moves gave up, in all the games together."""
    trend: str | None
    """`fading`, `steady` or `growing`, from the earlier games to the later. None with too few."""
    costliest: tuple[Slip, ...] = field(repr=False)

    @property
    def examples(self) -> tuple[Position, ...]:
        """Up to ten positions in which the player did it, the costliest first."""
        return tuple(dict.fromkeys(slip.position for slip in self.costliest))[:_EXAMPLES]

    @property
    def words(self) -> str:
        """The sentence without its figures."""
        return self.sentence.partition(":")[0]


class _Stratum(NamedTuple):
    """The traits of the wrong moves of one likeness, in all the games."""

    weight: int
    """Small slips are many, and would drown a habit that shows in the costly ones."""
    slips: list[int]
    avoided: list[int]


def find_habits(games: Sequence[GameSlips], goal: int | None) -> tuple[Habit, ...]:
    """The habits in these games, which are in the order of play. The costliest is first.

    Facts often come together, so one habit can look like several. Each that is found therefore
    takes its moves out of the evidence for the rest.
    """
    habits: list[Habit] = []
    while len(habits) < _MOST_HABITS:
        strata = _strata(games)
        deviations, trait = max((_deviations(strata, trait), trait) for trait in _WORDS)
        if deviations < _LEAST_DEVIATIONS:
            break
        habits.append(_habit(games, goal, trait))
        games = [_without(game, trait) for game in games]
    return tuple(sorted(habits, key=lambda habit: -habit.regret.number))


def _strata(games: Sequence[GameSlips]) -> list[_Stratum]:
    strata: dict[Likeness, _Stratum] = {}
    for likeness, slips, avoided in (group for game in games for group in game.groups):
        stratum = strata.setdefault(likeness, _Stratum(1 + likeness.size, [], []))
        stratum.slips.extend(slip.traits for slip in slips)
        stratum.avoided.extend(avoided)
    return [stratum for stratum in strata.values() if stratum.slips and stratum.avoided]


def _deviations(strata: list[_Stratum], trait: int) -> float:
    """By how many standard deviations the slips have the trait more often than the avoided moves.

    This is a weighted Mantel-Haenszel test. It is 0 where the trait is rare, or the leaning slight.
    """
    seen, variance, concordant, discordant = 0, 0.0, 0.0, 0.0
    for weight, slips, avoided in strata:
        played, spared = (sum(1 for each in side if each & trait) for side in (slips, avoided))
        moves, marked = len(slips) + len(avoided), played + spared
        spread = len(slips) * len(avoided) * marked * (moves - marked) / (moves**2 * (moves - 1))
        seen += played
        variance += weight**2 * spread
        concordant += weight * played * (len(avoided) - spared) / moves
        discordant += weight * (len(slips) - played) * spared / moves
    if seen < _LEAST_SLIPS or concordant <= _LEAST_ODDS_RATIO * discordant:
        return 0.0
    return (concordant - discordant) / math.sqrt(variance)


def _without(game: GameSlips, trait: int) -> GameSlips:
    groups = (
        Group(
            likeness,
            tuple(slip for slip in slips if not slip.traits & trait),
            tuple(traits for traits in avoided if not traits & trait),
        )
        for likeness, slips, avoided in game.groups
    )
    return game._replace(groups=tuple(groups))


def _habit(games: Sequence[GameSlips], goal: int | None, trait: int) -> Habit:
    by_game = [
        [slip for group in game.groups for slip in group.slips if slip.traits & trait]
        for game in games
    ]
    slips = sorted((slip for game in by_game for slip in game), key=lambda s: -s.regret.number)
    (name, words), regret = _WORDS[trait], total([slip.regret for slip in slips])
    cost = spell_cost(regret / len(games), goal) + (" a game" if len(games) > 1 else "")
    return Habit(
        name=name,
        sentence=f"{words}: {format_count(len(slips), 'time')}, {cost}.",
        moves=len(slips),
        regret=regret,
        trend=_trend(list(map(len, by_game)), [game.judged_moves for game in games]),
        costliest=tuple(slips[:_DRILLED]),
    )


def _trend(slips: list[int], moves: list[int]) -> str | None:
    """Compare the slips per move in the later half of the games with that in the earlier."""
    if len(slips) < _LEAST_GAMES_FOR_TREND:
        return None
    half, count = len(slips) // 2, sum(slips)
    later = sum(moves[half:]) / sum(moves)
    deviations = (sum(slips[half:]) - count * later) / math.sqrt(count * later * (1 - later))
    if abs(deviations) < _TREND_DEVIATIONS:
        return "steady"
    return "fading" if deviations < 0 else "growing"
