"""The line that hurts: picks it from a move's layers, and plays it out on real positions."""

from dataclasses import dataclass

import numpy as np

from tui2048.review.why.causes import Branch
from tui2048.review.why.effects import moves_left
from tui2048.review.why.explanation import Line, NewTile
from tui2048.review.why.new_tiles import new_tiles, played, upright
from tui2048.review.why.words import name_spawns
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.solver.rules.moves import unpack
from tui2048.solver.tables.source import Source


@dataclass(frozen=True)
class Harm:
    """A line, and what the sentences need to know about its blow."""

    line: Line
    afterstate: Position
    """Where the blow falls."""
    tiles: tuple[NewTile, ...]
    """All that can appear there."""
    reach: float
    """The chance of the steps before the blow."""

    @property
    def blow(self) -> NewTile:
        return self.line.steps[self.line.blow]

    @property
    def lead(self) -> tuple[NewTile, ...]:
        return self.line.steps[: self.line.blow]


def worst_line(
    advisor: Advisor, branch: Branch, last_depth: int, least_loss: float, must_end: bool = False
) -> Harm | None:
    """Of the lines that lose at least so much, the one with the largest chance times loss."""
    weights = []
    for depth, layer in enumerate(branch.layers[: last_depth + 1]):
        losses = branch.losses(depth)
        counts = (losses >= least_loss) & (layer.hints.is_over if must_end else layer.is_valued)
        weights.append(layer.front.line_chances * losses * counts)
    # Rounding must not favour a line that only goes on from a shorter one.
    depth = int(np.argmax([np.float32(weight.max(initial=0.0)) for weight in weights]))
    if weights[depth].max(initial=0.0) <= 0:
        return None
    row, path = int(weights[depth].argmax()), []
    for layer in reversed(branch.layers[: depth + 1]):
        path.append(unpack(int(layer.front.packed[row]), advisor.board))
        row = int(layer.front.parents[row])
    return _play_out(advisor, branch, path[::-1])


def blows_of(harm: Harm, least_loss: float) -> tuple[NewTile, ...]:
    """The blow, with as many as can be named of the tiles that would do the like in its place."""
    is_fatal = moves_left(harm.blow.position) is not None
    least_loss = min(least_loss, harm.blow.loss.number)
    alike = [
        tile
        for tile in harm.tiles
        if tile.loss.number >= least_loss and is_fatal == (moves_left(tile.position) is not None)
    ]
    groups = (
        alike,
        [tile for tile in alike if tile.spawn.cell == harm.blow.spawn.cell],
        [tile for tile in alike if tile.spawn.tile == harm.blow.spawn.tile],
        [harm.blow],
    )
    named = [group for group in groups if name_spawns(harm.afterstate, [t.spawn for t in group])]
    return tuple(max(named, key=lambda group: sum(tile.chance for tile in group)))


def _play_out(advisor: Advisor, branch: Branch, path: list[Position]) -> Harm:
    """The path's positions may be turned or mirrored."""
    steps: list[NewTile] = []
    afterstate, tiles, par, reach = (
        branch.outlook.afterstate,
        branch.outlook.spawns,
        branch.par,
        1.0,
    )
    for wanted in path:
        if steps:
            reach *= steps[-1].chance
            afterstate, par, tiles = _after(advisor, branch, steps[-1], par)
        alike = [tile for tile in tiles if tile.position.canonical() == wanted.canonical()]
        steps.append(max(alike, key=lambda tile: upright(tile.position) == wanted))
    blow = steps[-1]
    if moves_left(blow.position):
        while steps[-1].reply:
            _, par, following = _after(advisor, branch, steps[-1], par)
            steps.append(max(following, key=lambda tile: tile.chance))
    return Harm(Line(tuple(steps), len(path) - 1, reach * blow.chance), afterstate, tiles, reach)


def _after(
    advisor: Advisor, branch: Branch, step: NewTile, par: Value
) -> tuple[Position, Value, tuple[NewTile, ...]]:
    assert step.reply
    afterstate, points = played(step.position, step.reply, advisor.goal)
    par = Value(par.number - points, par.source)
    worth = step.value.number - points if branch.outlook.value.source is Source.EXACT else None
    return afterstate, par, new_tiles(advisor, afterstate, par, worth)
