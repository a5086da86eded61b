"""Rotations and reflections of packed positions."""

from typing import NamedTuple

from tui2048.db.support.jit import inline
from tui2048.solver.rules.moves import COLUMN, ROW, Rules

_EVEN_COLUMNS = 0x0F0F_0F0F_0F0F
_LEFT_COLUMNS = 0x00FF_00FF_00FF


class Shape(NamedTuple):
    """A board's size, as kernels take it."""

    width: int
    height: int


@inline
def _swap_cells(packed: int, cells: int, distance: int) -> int:
    """Swap each of `cells` with the cell that is `distance` bits above it."""
    difference = (packed ^ packed >> distance) & cells
    return packed ^ difference ^ difference << distance


@inline
def _mirrored(width: int, packed: int) -> int:
    pairs = (packed & _EVEN_COLUMNS) << 4 | packed >> 4 & _EVEN_COLUMNS
    return ((pairs & _LEFT_COLUMNS) << 8 | pairs >> 8 & _LEFT_COLUMNS) >> 16 - 4 * width


@inline
def _upside_down(height: int, packed: int) -> int:
    return _swap_cells(packed, ROW, 16 * (height - 1))


@inline
def _transposed(packed: int) -> int:
    """Swap a position's rows and columns. The board must be square."""
    return _swap_cells(_swap_cells(packed, 0x0F00_00F0, 12), 0x0F00, 24)


@inline
def symmetry_of(shape: Shape, packed: int, number: int) -> int:
    """Apply a symmetry, numbered from 0, the identity, to below `Board.symmetries`."""
    if number & 1:
        packed = _mirrored(shape.width, packed)
    if number & 2:
        packed = _upside_down(shape.height, packed)
    return _transposed(packed) if number & 4 else packed


@inline
def reflections(shape: Shape, packed: int) -> tuple[int, int, int, int]:
    """The position as it is, mirrored, upside down, and both."""
    mirrored, height = _mirrored(shape.width, packed), shape.height
    return packed, mirrored, _upside_down(height, packed), _upside_down(height, mirrored)


@inline
def least_reflection(shape: Shape, packed: int) -> int:
    plain, mirrored, upside_down, both = reflections(shape, packed)
    return min(min(plain, mirrored), min(upside_down, both))


@inline
def least_symmetry(shape: Shape, packed: int) -> int:
    """The least of a position's rotations and reflections, which is the same for all of them."""
    least = least_reflection(shape, packed)
    if shape.width != shape.height:
        return least
    return min(least, least_reflection(shape, _transposed(packed)))


@inline
def greatest_symmetry(side: int, packed: int) -> int:
    """The greatest of a position's rotations and reflections, which is the same for all of them.

    The board must be square.
    """
    return max(_greatest_reflection(side, packed), _greatest_reflection(side, _transposed(packed)))


@inline
def _greatest_reflection(side: int, packed: int) -> int:
    # With at most three columns, one swap mirrors a position, at half the cost of `_mirrored`.
    mirrored = _swap_cells(packed, COLUMN, 4 * (side - 1))
    return max(packed, mirrored, _upside_down(side, packed), _upside_down(side, mirrored))


@inline
def canonical(rules: Rules, packed: int) -> int:
    """`least_symmetry`, for kernels that have the rules."""
    return least_symmetry(Shape(rules.width, rules.height), packed)
