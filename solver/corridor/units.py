"""The unit of surprisal, and what more of it does to a corridor's size. No numba here."""

STEPS_PER_BIT = 8
"""Surprisals are whole numbers of steps, so that every machine keeps the same afterstates."""
GROWTH_PER_BIT = 1.4
"""The most measured on 4x3. Small trials grow more slowly, so their own slope overshoots."""
