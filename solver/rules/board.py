"""Boards, moves and positions: the types that every layer above shares. No numba here."""

import operator
import re
from dataclasses import dataclass
from enum import StrEnum

from tui2048.db.support.errors import InputError
from tui2048.solver.rules.goals import describe_goals, goal_name, goal_tiles, is_goal

FOUR_CHANCE = 0.1
"""The share of spawned tiles that are 4s."""


class Move(StrEnum):
    """A direction to slide the tiles. Kernels number the moves in this order."""

    LEFT = "left"
    RIGHT = "right"
    UP = "up"
    DOWN = "down"


MOVES = tuple(Move)
TRANSPOSED = {Move.LEFT: Move.UP, Move.RIGHT: Move.DOWN, Move.UP: Move.LEFT, Move.DOWN: Move.RIGHT}
"""What each move becomes when its position is transposed."""


@dataclass(frozen=True, slots=True)
class Board:
    """A board's size, the longer side first."""

    width: int
    height: int

    def __str__(self) -> str:
        return f"{self.width}x{self.height}"

    @property
    def cells(self) -> int:
        return self.width * self.height

    @property
    def symmetries(self) -> int:
        """How many rotations and reflections keep its shape, the identity included."""
        return 8 if self.width == self.height else 4

    @property
    def is_small(self) -> bool:
        """Whether the exact solution takes seconds."""
        return self.cells <= 9

    @property
    def max_tile(self) -> int:
        return 2 << self.cells

    @property
    def max_age(self) -> int:
        """The largest tile sum: one tile of each size from 4 up."""
        return 2 * self.max_tile - 4

    @staticmethod
    def with_sides(one: int, other: int) -> "Board":
        board = Board(max(one, other), min(one, other))
        if board not in BOARDS:
            raise InputError(f"there is no {one}x{other} board; the boards are {_BOARD_NAMES}")
        return board

    @staticmethod
    def parse(name: str) -> "Board":
        sides = re.fullmatch(r"\s*([0-9]{1,3})\s*[xX×]\s*([0-9]{1,3})\s*", name)
        if not sides:
            raise InputError(f"{name!r} is not a board; the boards are {_BOARD_NAMES}")
        return Board.with_sides(int(sides[1]), int(sides[2]))

    def allows_goal(self, goal: int) -> bool:
        return is_goal(goal, self.max_tile)

    def check_goal(self, goal: int) -> None:
        if not self.allows_goal(goal):
            name = goal_name(goal) if is_goal(goal, goal) else goal
            raise InputError(f"a goal on {self} is {describe_goals(self.max_tile)}; not {name}")


BOARDS = (Board(3, 3), Board(4, 3), Board(4, 2), Board(3, 2), Board(2, 2))
DEFAULT_BOARD = BOARDS[0]
_BOARD_NAMES = ", ".join(map(str, BOARDS))


def is_tile(number: int) -> bool:
    return number >= 2 and number & (number - 1) == 0


def exponent_of(tile: int) -> int:
    """A tile's base-2 logarithm, or 0 for an empty cell."""
    return max(tile.bit_length() - 1, 0)


@dataclass(frozen=True, slots=True)
class Position:
    """Tiles as a player sees them, so a 4x3 position may stand as 4 rows of 3."""

    tiles: tuple[int, ...]
    """The tiles, row by row from the top left; 0 is an empty cell."""
    width: int

    def __str__(self) -> str:
        return "/".join(",".join(map(str, row)) for row in self.rows)

    @staticmethod
    def empty(board: Board) -> "Position":
        return Position((0,) * board.cells, board.width)

    @property
    def height(self) -> int:
        return len(self.tiles) // self.width

    @property
    def board(self) -> Board:
        return Board.with_sides(self.width, self.height)

    @property
    def rows(self) -> tuple[tuple[int, ...], ...]:
        starts = range(0, len(self.tiles), self.width)
        return tuple(self.tiles[start : start + self.width] for start in starts)

    @property
    def age(self) -> int:
        """The sum of the tiles."""
        return sum(self.tiles)

    @property
    def is_opening(self) -> bool:
        """Whether a new game can start like this."""
        return self.tiles.count(0) == len(self.tiles) - 2 and max(self.tiles) <= 4

    @property
    def is_dead(self) -> bool:
        """Whether no move changes anything."""
        tiles, width = self.tiles, self.width
        return not (
            0 in tiles
            or any(map(operator.eq, tiles, tiles[width:]))
            or any(tiles[cell] == tiles[cell - 1] for cell in range(len(tiles)) if cell % width)
        )

    def has_made(self, goal: int | None) -> bool:
        """Whether the position has made the goal; False if there is no goal."""
        return goal is not None and sorted(self.tiles, reverse=True) >= goal_tiles(goal)

    def transposed(self) -> "Position":
        columns = (self.tiles[column :: self.width] for column in range(self.width))
        return Position(sum(columns, ()), self.height)

    def landscape(self) -> "Position":
        """This position with the longer side across, as kernels take it."""
        return self if self.width >= self.height else self.transposed()

    def canonical(self) -> "Position":
        """The one position that stands for all of this one's rotations and reflections."""
        views = [view for view in (self, self.transposed()) if view.width >= view.height]
        symmetries = (
            sum((row[::across] for row in view.rows[::down]), ())
            for view in views
            for across in (1, -1)
            for down in (1, -1)
        )
        return Position(max(symmetries), views[0].width)

    def check(self) -> None:
        """Raise InputError unless the solver can take this position."""
        board = self.board
        for tile in self.tiles:
            if tile and not is_tile(tile):
                raise InputError(f"{tile} is not a tile: tiles are 2, 4, 8 and so on")
        if not self.age:
            raise InputError("the board is empty")
        if not 4 <= self.age <= board.max_age:
            raise InputError(
                f"the tiles add up to {self.age}, which no {board} game reaches "
                f"(sums run from 4 to {board.max_age})"
            )
