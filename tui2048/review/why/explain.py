"""Explains a position. Safe to call from any thread; most of its time is spent without the GIL."""

import contextlib

from tui2048.db.support.errors import InputError
from tui2048.game.rules import legal_moves
from tui2048.review.why.causes import Branch
from tui2048.review.why.comparing import compare
from tui2048.review.why.explanation import Explanation, Outlook
from tui2048.review.why.future import SearchLimits, future_of, lifted_layers
from tui2048.review.why.new_tiles import advice_with_values, new_tiles, played
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.hints import Hinter
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.rules.moves import pack, unpack
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import SpawnRule


def explain(
    advisor: Advisor,
    position: Position,
    tile_advisor: Advisor | None = None,
    limits: SearchLimits | None = None,
    only: Move | None = None,
) -> Explanation:
    """Raises NoAdviceError unless the advisor has values for it, and after each new tile.

    Where the best move is proven, the new tiles that have no value are left out.
    `tile_advisor` is one for a goal, usually `next_tile.installed_tile_advisor(position)`.
    With `only`, the result leaves out every move but that one and the best.
    """
    _check_spawn_rule(advisor)
    advice, tile_advice = advice_with_values(advisor, position), None
    if tile_advisor and tile_advisor.goal != advisor.goal:
        with contextlib.suppress(NoAdviceError):
            tile_advice = advice_with_values(tile_advisor, position)
    hinter, limits = Hinter(advisor), limits or SearchLimits.on(advisor.board)
    branches = {
        move: _branch(hinter, limits, position, move, advice, tile_advice)
        for move in legal_moves(position)
        if only is None or move in (only, advice.best)
    }
    if advice.best and not branches[advice.best].outlook.spawns:
        raise NoAdviceError(
            "to say why takes the values of positions that can follow; no table in use has them"
        )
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


def unvalued_ahead(advisor: Advisor, position: Position) -> list[Position]:
    """Where the hints run out, in the moves that an explanation looks at."""
    hinter, lacking = Hinter(advisor), []
    for move in legal_moves(position):
        afterstate, _ = played(position, move, advisor.goal)
        for layer in future_of(
            hinter, pack(afterstate.landscape()), SearchLimits.on(advisor.board)
        ):
            lacking += layer.frontier.packed[~layer.is_valued].tolist()
    return [unpack(state, advisor.board) for state in dict.fromkeys(lacking)]


def _branch(
    hinter: Hinter,
    limits: SearchLimits,
    position: Position,
    move: Move,
    advice: Advice,
    tile_advice: Advice | None,
) -> Branch:
    afterstate, points = played(position, move, hinter.advisor.goal)
    value, baseline = advice.value_of(move), Value(advice.value - points, advice.source)
    true_value = value.number - points if value.source is Source.EXACT else None
    spawns = new_tiles(
        hinter.advisor,
        afterstate,
        baseline,
        true_value,
        may_leave_out=advice.is_proven,
    )
    layers = future_of(hinter, pack(afterstate.landscape()), limits)
    if true_value is not None:
        layers = lifted_layers(layers, true_value)
    outlook = Outlook(
        move=move,
        value=value,
        points=points,
        afterstate=afterstate,
        spawns=spawns,
        risk=tuple(layer.risk for layer in layers),
        tile_chance=tile_advice.value_of(move) if tile_advice else None,
    )
    return Branch(outlook, layers, baseline, advice.precision)


def _check_spawn_rule(advisor: Advisor) -> None:
    for table in advisor.tables if isinstance(advisor, TableAdvisor) else ():
        if table.spec.spawn is not SpawnRule.RANDOM:
            raise InputError(
                f"explanations are for random new tiles, and the table {table.spec.name} "
                f"puts each in the {table.spec.spawn} cell"
            )
