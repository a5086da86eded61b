"""A goal is any number of different tiles, held as their sum: 1792 is 1024, 512 and 256.

It is made when a position's largest tiles, in order, are at least those. The first tile that
differs decides, as with the digits of a number. So no move unmakes a goal, and whatever makes one
has made every smaller one.
"""

LEAST_GOAL_TILE = 8
"""The smallest tile that a goal may have, so that no spawn makes a goal."""


def goal_tiles(goal: int) -> list[int]:
    """A goal's tiles, the largest first."""
    return [1 << bit for bit in reversed(range(goal.bit_length())) if goal >> bit & 1]


def goal_name(goal: int) -> str:
    return "+".join(map(str, goal_tiles(goal)))


def is_goal(number: int, largest_tile: int) -> bool:
    """Whether `number` is a goal with no tile above `largest_tile`."""
    tiles = goal_tiles(max(number, 0))
    return bool(tiles) and tiles[0] <= largest_tile and tiles[-1] >= LEAST_GOAL_TILE


def describe_goals(largest_tile: int) -> str:
    example = f"{largest_tile}+{largest_tile // 2}"
    return (
        f"a power of two from {LEAST_GOAL_TILE} to {largest_tile}, "
        f"or several different ones, as in {example}"
    )


def largest_tile_short_of(goal: int) -> int:
    """The largest tile that a position can hold while the goal is not yet made."""
    return goal_tiles(goal - 1)[0]
