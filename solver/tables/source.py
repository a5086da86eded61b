"""How sure a value is. No numba here."""

from enum import StrEnum


class Source(StrEnum):
    """What kind of number a value is, from the most certain to the least."""

    EXACT = "exact"
    BOUND = "bound"
    """A partial table's own value: the truth is at least this."""
    ESTIMATE = "estimate"


SOURCES = tuple(Source)
"""Kernels and arrays number the sources in this order."""
