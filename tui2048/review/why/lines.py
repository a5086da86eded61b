"""Finds the line with the largest expected loss, and replays it on real positions."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tui2048.review.why.causes import Branch
from tui2048.review.why.effects import moves_left
from tui2048.review.why.explanation import Line, NewTile
from tui2048.review.why.new_tiles import new_tiles, played
from tui2048.review.why.words import name_spawns
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Position
from tui2048.solver.rules.moves import unpack
from tui2048.solver.tables.source import Source


@dataclass(frozen=True)
class CriticalLine:
    """A line, and what the sentences need to know about its critical step."""

    line: Line
    afterstate: Position
    """The afterstate in which the critical tile appears."""
    tiles: tuple[NewTile, ...]
    """All the tiles that can appear there."""
    reach: float
    """The chance of the steps before the critical one."""

    @property
    def critical_tile(self) -> NewTile:
        return self.line.steps[self.line.critical_step]

    @property
    def prefix(self) -> tuple[NewTile, ...]:
        return self.line.steps[: self.line.critical_step]

    def chance_of(self, tiles: Sequence[NewTile]) -> float:
        """The chance of the prefix, and then any of these tiles."""
        return self.reach * math.fsum(tile.chance for tile in tiles)


def worst_line(
    advisor: Advisor, branch: Branch, last_depth: int, least_loss: float, must_end: bool = False
) -> CriticalLine | None:
    """Of the lines that lose at least so much, the one with the largest chance times loss."""
    weights = []
    for depth, layer in enumerate(branch.layers[: last_depth + 1]):
        losses = branch.losses(depth)
        counts = (losses >= least_loss) & (layer.hints.is_over if must_end else layer.is_valued)
        weights.append(layer.frontier.line_chances * losses * counts)
    # Rounding must not favour a line that only goes on from a shorter one.
    depth = int(np.argmax([np.float32(weight.max(initial=0.0)) for weight in weights]))
    if weights[depth].max(initial=0.0) <= 0:
        return None
    row, path = int(weights[depth].argmax()), []
    for layer in reversed(branch.layers[: depth + 1]):
        path.append(unpack(int(layer.frontier.packed[row]), advisor.board))
        row = int(layer.frontier.parents[row])
    return _play_out(advisor, branch, path[::-1])


def critical_tiles(worst: CriticalLine, least_loss: float) -> tuple[NewTile, ...]:
    """The critical tile, with the equally costly ones that one phrase can name."""
    is_fatal = moves_left(worst.critical_tile.position) is not None
    least_loss = min(least_loss, worst.critical_tile.loss.number)
    alike = [
        tile
        for tile in worst.tiles
        if tile.loss.number >= least_loss and is_fatal == (moves_left(tile.position) is not None)
    ]
    groups = (
        alike,
        [tile for tile in alike if tile.spawn.cell == worst.critical_tile.spawn.cell],
        [tile for tile in alike if tile.spawn.tile == worst.critical_tile.spawn.tile],
        [worst.critical_tile],
    )
    named = [group for group in groups if name_spawns(worst.afterstate, [t.spawn for t in group])]
    return tuple(max(named, key=lambda group: math.fsum(tile.chance for tile in group)))


def _play_out(advisor: Advisor, branch: Branch, path: list[Position]) -> CriticalLine:
    """The path's positions may be turned or mirrored."""
    steps: list[NewTile] = []
    afterstate, tiles = branch.outlook.afterstate, branch.outlook.spawns
    baseline, reach = branch.baseline, 1.0
    for wanted in path:
        if steps:
            reach *= steps[-1].chance
            afterstate, baseline, tiles = _after(advisor, branch, steps[-1], baseline)
        alike = [tile for tile in tiles if tile.position.canonical() == wanted.canonical()]
        steps.append(max(alike, key=lambda tile: tile.position.landscape() == wanted))
    last = steps[-1]
    if moves_left(last.position):
        with contextlib.suppress(NoAdviceError):  # The line stops where the advice does.
            while steps[-1].reply:
                _, baseline, following = _after(advisor, branch, steps[-1], baseline)
                steps.append(max(following, key=lambda tile: tile.chance))
    return CriticalLine(
        Line(tuple(steps), len(path) - 1, reach * last.chance), afterstate, tiles, reach
    )


def _after(
    advisor: Advisor, branch: Branch, step: NewTile, baseline: Value
) -> tuple[Position, Value, tuple[NewTile, ...]]:
    assert step.reply
    afterstate, points = played(step.position, step.reply, advisor.goal)
    baseline = Value(baseline.number - points, baseline.source)
    true_value = step.value.number - points if branch.outlook.value.source is Source.EXACT else None
    return afterstate, baseline, new_tiles(advisor, afterstate, baseline, true_value)
