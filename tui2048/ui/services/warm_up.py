"""Calls kernels with nothing to do. Run as a program, it leaves them compiled on disk.

The first build compiles its forward pass on one core, while this compiles on another what is
needed next. Every board and table has the same types, so the same compiled code serves it.
"""

import contextlib
import gc

from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.spec import TableSpec

_SPEC = TableSpec(Board(2, 2))


def load_backward_pass() -> None:
    import numpy as np

    from tui2048.db.tables.sections import empty_section
    from tui2048.solver.passes import evaluate
    from tui2048.solver.passes.backward import objective_of, stored_keys
    from tui2048.solver.passes.bitmap import Shards
    from tui2048.solver.passes.engine import Engine
    from tui2048.solver.passes.task import Task, new_scratch

    with contextlib.closing(Engine(_SPEC, threads=1)) as engine:
        task = Task(engine.rules, engine.ranking, 4, 0, 0, new_scratch())
        valued = evaluate.Valued(engine.new_set(), np.zeros(1))
    objective, keys, tallies = objective_of(_SPEC), empty_section(), np.zeros((0, 4))
    later, shards = evaluate.Later(valued, valued), Shards(valued.members, *[keys.words] * 3)
    evaluate.value_states(task, keys.directory, objective, valued, shards, valued.values, tallies)
    evaluate.value_afterstates(task, objective, stored_keys(keys), later, valued, tallies)
    evaluate.encode_values(task, keys.directory, objective, keys.words, valued.values)
    evaluate.value_of(task.ranking, 4, 0x11, valued)


def load_look_ups() -> None:
    import numpy as np

    from tui2048.solver.advice.answers import EXACT, blank_answers
    from tui2048.solver.advice.oracles import look_up
    from tui2048.solver.rules.moves import pack
    from tui2048.solver.tables.reader import empty_view

    view = empty_view(_SPEC)
    answers, rows = blank_answers(view.rules, np.array([pack(Position((2, 2, 0, 0), 2))]))
    look_up(view, EXACT, True, answers, rows, np.empty(4, np.int64))


if __name__ == "__main__":
    gc.disable()  # Compiling leaves millions of objects, which need no visit now or at exit.
    load_backward_pass()
    load_look_ups()
    gc.freeze()
