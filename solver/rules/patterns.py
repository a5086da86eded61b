"""A position's *pattern* is the same position with every large tile turned into a 32.

The sweep works on patterns, and an optimal table lists them to say what the sweep has valued.
"""

from tui2048.db.support.jit import inline

LARGE = 5
"""What a pattern's cell holds for a tile of 32 or more.

Lower numbers are exponents, as in any position.
"""


@inline
def pattern_of(packed: int) -> int:
    pattern = 0
    for shift in range(0, 48, 4):
        pattern |= min(packed >> shift & 15, LARGE) << shift
    return pattern


@inline
def has_room(cells: int, packed: int) -> bool:
    """Whether each of a position's large tiles had enough free cells to be built."""
    counts = 0
    for shift in range(0, 48, 4):
        counts += 1 << 4 * (packed >> shift & 15)
    at_least = 0
    for exponent in range(14, LARGE - 1, -1):
        count = counts >> 4 * exponent & 15
        at_least += count
        if count and exponent + at_least > cells + 2:
            return False
    return True
