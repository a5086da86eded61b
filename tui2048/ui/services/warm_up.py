"""Loads the look-up kernels with no table. Run as a program, it leaves them compiled on disk."""

from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.spec import TableSpec


def load_look_ups() -> None:
    import numpy as np

    from tui2048.solver.advice.answers import EXACT, blank_answers
    from tui2048.solver.advice.oracles import look_up
    from tui2048.solver.rules.moves import pack
    from tui2048.solver.tables.reader import empty_view

    # Every table has the same types, so the same compiled code serves it.
    view = empty_view(TableSpec(Board(2, 2)))
    answers, rows = blank_answers(view.rules, np.array([pack(Position((2, 2, 0, 0), 2))]))
    look_up(view, EXACT, True, answers, rows, np.empty(4, np.int64))


if __name__ == "__main__":
    load_look_ups()
