"""Positions as arrays of exponents, and moves as numbers, as agents have them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tui2048.db.support.errors import InputError
from tui2048.solver.rules.arrays import pack_exponents, slide_states, unpack_exponents
from tui2048.solver.rules.board import Board


class Slides(NamedTuple):
    """The results of every move in many positions.

    Each field has a row for each position, and a column for left, right, up and down.
    """

    afterstates: NDArray[np.int32]
    """The exponents after each move, with two more axes: height and width.

    An illegal move changes nothing.
    """
    rewards: NDArray[np.int64]
    is_legal: NDArray[np.bool_]


def slide_many(exponents: ArrayLike) -> Slides:
    """Make every move, with no spawn, in exponents of shape (count, height, width)."""
    given = np.asarray(exponents)
    if given.dtype.kind not in "iu" or given.ndim != 3 or given.shape[1] > given.shape[2]:
        raise InputError(
            "exponents are whole numbers of shape (count, height, width), with the longer side "
            f"last; not {given.dtype} of shape {given.shape}"
        )
    board = Board.with_sides(given.shape[2], given.shape[1])
    most = board.max_tile.bit_length() - 1
    if (outside := given[(given < 0) | (given > most)]).size:
        raise InputError(f"an exponent on {board} is from 0 to {most}, not {outside[0]}")
    states = pack_exponents(given.astype(np.int32), board)
    afterstates, points = slide_states(board, states)
    return Slides(unpack_exponents(afterstates, board), points, afterstates != states[:, None])


def as_actions(actions: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.int64]:
    given = np.asarray(actions)
    if given.dtype.kind not in "iu" or given.shape != shape:
        wanted = f"{shape[0]} whole numbers" if shape else "a whole number"
        found = f"{given.dtype} of shape {given.shape}" if given.ndim else repr(actions)
        raise InputError(f"a step takes {wanted} from 0 to 3 as its actions, not {found}")
    if (outside := given[(given < 0) | (given > 3)]).size:
        raise InputError(f"an action is 0 to 3, for left, right, up and down; not {outside[0]}")
    return given.astype(np.int64)
