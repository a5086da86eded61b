"""The one place that decides who answers. Advice, batches and simulated games all follow it."""

from tui2048.solver.advice.oracles import Bounds, Guided, LookUp, MovesOnly, Oracle, Search, Won
from tui2048.solver.estimator import Estimator
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.reader import Table


def oracles_in_order(
    board: Board, goal: int | None, tables: list[TableInfo], estimator: Estimator | None
) -> list[Oracle]:
    """The first that knows a position answers for it. `tables` come best first."""
    solved = [Table(info) for info in tables if not info.spec.budget]
    valued = [table for table in solved if not table.spec.moves_only]
    corridor = next((Table(info) for info in tables if info.spec.budget), None)

    oracles: list[Oracle] = [Won(board, goal)] if goal else []
    oracles += [LookUp(table) for table in valued]
    oracles += [Search(table) for table in valued if table.spec.start is None]
    oracles += [MovesOnly(table) for table in solved if table.spec.moves_only]
    if estimator is not None:
        oracles.append(Guided(estimator, corridor))
    elif corridor:
        oracles.append(Bounds(corridor))
    return oracles
