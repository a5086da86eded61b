"""Positions for tests: reachable or not, in any orientation."""

from hypothesis import strategies as st

from tui2048.solver.rules.board import Position


@st.composite
def positions(draw, board):
    """Any valid position. Tiles that would pass the board's largest age are left out."""
    tiles, room = [], board.max_age
    for _ in range(board.cells):
        exponent = draw(st.integers(0, board.cells + 1) | st.integers(0, 3))
        tiles.append(1 << exponent if exponent > 0 and 1 << exponent <= room else 0)
        room -= tiles[-1]
    if sum(tiles) < 4:
        tiles[0] = 4
    return Position(tuple(draw(st.permutations(tiles))), board.width)


def symmetries(position):
    """Every rotation and reflection, those that stand a wide board on end too."""
    return [
        Position(sum((row[::across] for row in view.rows[::down]), ()), view.width)
        for view in (position, position.transposed())
        for across in (1, -1)
        for down in (1, -1)
    ]
