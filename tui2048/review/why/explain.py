"""Explains a position. Safe to call from any thread; most of its time is spent without the GIL."""

import contextlib

from tui2048.db.support.errors import InputError
from tui2048.review.why.causes import Branch
from tui2048.review.why.comparing import compare
from tui2048.review.why.explanation import Explanation, Outlook
from tui2048.review.why.future import Effort, future_of
from tui2048.review.why.new_tiles import advice_with_values, new_tiles, played, upright
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.hints import Hinter
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.rules.moves import pack
from tui2048.solver.tables.spec import SpawnRule


def explain(
    advisor: Advisor,
    position: Position,
    tile_advisor: Advisor | None = None,
    effort: Effort | None = None,
) -> Explanation:
    """Raises NoAdviceError unless the advisor has values for it, and after each new tile.

    `tile_advisor` is one for a goal, usually `next_tile.installed_tile_advisor(position)`.
    """
    _check_spawn_rule(advisor)
    advice, tile_advice = advice_with_values(advisor, position), None
    if tile_advisor and tile_advisor.goal != advisor.goal:
        with contextlib.suppress(NoAdviceError):
            tile_advice = advice_with_values(tile_advisor, position)
    hinter, effort = Hinter(advisor), effort or Effort.on(advisor.board)
    branches = {
        move: _branch(hinter, effort, position, move, advice, tile_advice)
        for move in Move
        if move in advice.values
    }
    comparisons = {
        move: compare(advisor, position, advice, branches[advice.best], branches[move])
        for move in sorted(branches, key=lambda move: -advice.values[move])
        if advice.best and move != advice.best
    }
    return Explanation(
        position=position,
        goal=advisor.goal,
        advice=advice,
        moves={move: branch.outlook for move, branch in branches.items()},
        comparisons=comparisons,
        next_tile=tile_advisor.goal if tile_advisor and tile_advice else None,
    )


def _branch(
    hinter: Hinter,
    effort: Effort,
    position: Position,
    move: Move,
    advice: Advice,
    tile_advice: Advice | None,
) -> Branch:
    afterstate, points = played(position, move, hinter.advisor.goal)
    par = Value(advice.value - points, advice.source)
    layers = future_of(hinter, pack(upright(afterstate)), effort)
    outlook = Outlook(
        move=move,
        value=advice.value_of(move),
        points=points,
        afterstate=afterstate,
        spawns=new_tiles(hinter.advisor, afterstate, par),
        risk=tuple(layer.risk for layer in layers),
        tile_chance=tile_advice.value_of(move) if tile_advice else None,
    )
    return Branch(outlook, layers, par)


def _check_spawn_rule(advisor: Advisor) -> None:
    for table in advisor.tables if isinstance(advisor, TableAdvisor) else ():
        if table.spec.spawn is not SpawnRule.RANDOM:
            raise InputError(
                f"explanations are for random new tiles, and the table {table.spec.name} "
                f"puts each in the {table.spec.spawn} cell"
            )
