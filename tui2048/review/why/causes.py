"""Finds what accounts for the gap between the best move and another.

An outcome's loss is how far it leaves the player below the best move's value. The losses after a
move, weighted by their chances, add up to its gap at any depth. A setback is an outcome whose loss
is large. A cause accounts for half the gap, after subtracting the same quantity for the best move.
"""

import math
from dataclasses import dataclass

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.review.why.explanation import Outlook
from tui2048.review.why.future import WHOLE_LAYERS, FutureLayer
from tui2048.solver.advice.value import Value, least_certain

CAUSE_SHARE = 0.5
_LEAST_SETBACK = 0.02
"""The least setback, as a share of the best move's value. Smaller losses follow any move."""


@dataclass(frozen=True)
class Branch:
    """A move and what follows it, measured against the best move's value."""

    outlook: Outlook
    layers: list[FutureLayer]
    baseline: Value
    """The best move's value, less this move's points."""
    precision: float
    """A smaller loss is no loss."""

    def losses(self, depth: int) -> Floats:
        return self.baseline.number - self.layers[depth].totals

    def outcomes(self, depth: int) -> tuple[Floats, Floats]:
        """The chances and losses of a whole layer, and of the games that ended before it."""
        rows = [layer.hints.is_over for layer in self.layers[:depth]]
        rows.append(self.layers[depth].is_valued)
        chances = [self.layers[at].frontier.chances[kept] for at, kept in enumerate(rows)]
        losses = [self.losses(at)[kept] for at, kept in enumerate(rows)]
        return np.concatenate(chances), np.concatenate(losses)

    def loss_to_setbacks(self, depth: int, least_loss: float) -> float:
        chances, losses = self.outcomes(depth)
        return float(chances @ np.where(losses >= least_loss, losses, 0.0))

    def chance_of_losing(self, depth: int, least_loss: float) -> Value:
        chances, losses = self.outcomes(depth)
        return self._derived(min(float(chances[losses >= least_loss].sum()), 1.0), depth)

    def worst_loss(self, depth: int) -> Value:
        return self._derived(float(self.outcomes(depth)[1].max(initial=0.0)), depth)

    def loss_to_endings(self, depth: int) -> float:
        return math.fsum(
            float((layer.frontier.chances * self.losses(at))[layer.hints.is_over].sum())
            for at, layer in enumerate(self.layers[: depth + 1])
        )

    def _derived(self, number: float, depth: int) -> Value:
        sources = [self.baseline.source, *(layer.source for layer in self.layers[: depth + 1])]
        return Value.difference(number, least_certain(sources))


def least_setback(best_value: float, gap: float) -> float:
    """Half as much again as the gap, capped halfway between the gap and the best value."""
    return min(max(1.5 * gap, _LEAST_SETBACK * best_value), (gap + best_value) / 2)


def depth_of_setbacks(best: Branch, other: Branch, gap: float, least_loss: float) -> int | None:
    """The first depth at which setbacks are a cause."""
    for depth in range(WHOLE_LAYERS):
        excess = other.loss_to_setbacks(depth, least_loss)
        if excess - best.loss_to_setbacks(depth, least_loss) >= CAUSE_SHARE * gap:
            return depth
    return None


def depth_of_endings(best: Branch, other: Branch, gap: float) -> int | None:
    """The first depth at which games that have ended are a cause."""
    for depth, (safer, riskier) in enumerate(zip(best.layers, other.layers, strict=True)):
        excess = other.loss_to_endings(depth) - best.loss_to_endings(depth)
        if riskier.risk.number > safer.risk.number and excess >= CAUSE_SHARE * gap:
            return depth
    return None
