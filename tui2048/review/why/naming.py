"""Chooses the facts on the board that an explanation names, with the values as a check."""

import math
from collections.abc import Collection, Sequence

from tui2048.review.facts.shape import Played, Shape
from tui2048.review.facts.signs import is_doomed
from tui2048.review.facts.vocabulary import Fact, facts_against
from tui2048.review.why.explanation import NewTile, Outlook
from tui2048.review.why.words import name_spawns
from tui2048.solver.rules.board import Position

_MOST_FACTS = 2
_ONLY_AT_ONCE = {"pair_missed"}
"""Facts that compare two moves of one position, and so cannot be told of a later one."""


def facts_to_name(position: Position, best: Outlook, other: Outlook) -> tuple[Fact, ...]:
    """The most telling that the values do not belie, each about cells of its own.

    Where the move itself has none, it is one that the move risks.
    """
    before, named = Shape(position), list[Fact]()
    worse = Played(before, other.move)
    for fact in facts_against(worse, Played(before, best.move)):
        is_new = all(set(fact.cells).isdisjoint(earlier.cells) for earlier in named)
        if is_new and not _is_belied(fact.cells, other):
            named.append(fact)
    return tuple(named[: 1 if is_doomed(worse) else _MOST_FACTS]) or _risked(best, other)


def _is_belied(cells: Collection[int], outlook: Outlook) -> bool:
    """Whether these are empty cells in which a new tile does less harm than in the others."""
    here = [tile for tile in outlook.spawns if tile.spawn.cell in cells]
    elsewhere = [tile for tile in outlook.spawns if tile.spawn.cell not in cells]
    return bool(here and elsewhere) and _mean_loss(here) < _mean_loss(elsewhere)


def _mean_loss(tiles: Sequence[NewTile]) -> float:
    return math.fsum(map(_harm, tiles)) / math.fsum(tile.chance for tile in tiles)


def _harm(tile: NewTile) -> float:
    return tile.chance * tile.loss.number


def _risked(best: Outlook, other: Outlook) -> tuple[Fact, ...]:
    """A fact of the reply to the most harmful new tile, which no likely reply after `best` has."""
    tile = max(other.spawns, key=_harm, default=None)
    usual = [_reply(each) for each in best.spawns if each.reply and each.spawn.tile == 2]
    if not (tile and tile.reply and tile.loss.number > 0 and usual):
        return ()
    first, *others = (facts_against(_reply(tile), board) for board in usual)
    names = {fact.name for fact in first} - _ONLY_AT_ONCE
    names = names.intersection(*({fact.name for fact in facts} for facts in others))
    new_tile = name_spawns(other.afterstate, [tile.spawn])
    for fact in (fact for fact in first if fact.name in names):
        clause = f"risks {new_tile}, whose best reply, {tile.reply}, {fact.clause}"
        return (Fact(fact.name, (tile.spawn.cell,), clause),)
    return ()


def _reply(tile: NewTile) -> Played:
    assert tile.reply
    return Played(Shape(tile.position), tile.reply)
