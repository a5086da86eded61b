"""A number that carries its source through arithmetic. No numba here."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tui2048.solver.tables.source import Source

_UNCERTAINTY = {source: rank for rank, source in enumerate(Source)}


def least_certain(sources: Iterable[Source]) -> Source:
    return max(sources, key=_UNCERTAINTY.__getitem__, default=Source.EXACT)


@dataclass(frozen=True, slots=True)
class Value:
    """Points or a goal's chance, or a sum or difference of them."""

    number: float
    source: Source

    @staticmethod
    def exact(number: float) -> "Value":
        return Value(number, Source.EXACT)

    @staticmethod
    def difference(number: float, operands: Source) -> "Value":
        """A difference of values, of which the least certain has the source `operands`.

        Two lower bounds say nothing certain about their difference, so it is never a bound.
        """
        return Value(number, Source.EXACT if operands is Source.EXACT else Source.ESTIMATE)

    def __add__(self, other: "Value") -> "Value":
        return Value(self.number + other.number, least_certain((self.source, other.source)))

    def __sub__(self, other: "Value") -> "Value":
        operands = least_certain((self.source, other.source))
        return Value.difference(self.number - other.number, operands)

    def __neg__(self) -> "Value":
        return Value.difference(-self.number, self.source)

    def __truediv__(self, count: int) -> "Value":
        """Divide by a positive count, which keeps a lower bound a lower bound."""
        return Value(self.number / count, self.source)


def total(values: Sequence[Value]) -> Value:
    """The sum, without accumulated rounding error."""
    number = math.fsum(value.number for value in values)
    return Value(number, least_certain(value.source for value in values))


def mean(values: Sequence[Value]) -> Value:
    return total(values) / len(values)
