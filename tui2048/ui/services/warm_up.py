"""Loads the look-up kernels with no table. Run as a program, it leaves them compiled on disk."""

from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.spec import TableSpec


def load_look_ups() -> None:
    import numpy as np

    from tui2048.solver.rules.moves import pack
    from tui2048.solver.tables import probe
    from tui2048.solver.tables.reader import empty_view

    # Every table has the same types, so the same compiled code serves it.
    view = empty_view(TableSpec(Board(2, 2)))
    packed = pack(Position((2, 2, 0, 0), 2))
    probe.probe_all(view, np.array([packed]), np.empty((1, 4)), np.empty((1, 4), np.int64))
    probe.stored_move(view, packed, False)


if __name__ == "__main__":
    load_look_ups()
