"""The one place that decides who answers."""

from tui2048.solver.advice.answers import Oracle
from tui2048.solver.advice.estimated import Estimated
from tui2048.solver.advice.oracles import KeptLookUp, LookUp, MovesOnly, Search, Won
from tui2048.solver.advice.partial import AllHeld, Lone
from tui2048.solver.estimator import Estimator
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.answers import KeptAnswers
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.reader import OpenTable, Table, open_files


def oracles_in_order(
    board: Board,
    goal: int | None,
    infos: list[TableInfo],
    kept: KeptAnswers | None,
    estimator: Estimator | None,
) -> list[Oracle]:
    """The first that knows a position answers for it."""
    tables = _open_in_order(infos)
    partial = [table for table in tables if table.spec.budget]
    oracles = _exact_oracles(board, goal, tables, kept)
    oracles += [MovesOnly(table) for table in _unbudgeted(tables) if table.spec.moves_only]
    if estimator is not None:
        oracles.append(Estimated(estimator, partial[0] if partial else None))
    elif partial:
        # With no estimator, a larger table is all that can value what the best one lacks.
        largest = max(partial, key=lambda table: table.info.afterstates)
        oracles += [Lone(table) for table in dict.fromkeys([partial[0], largest])]
    return oracles


def _open_in_order(infos: list[TableInfo]) -> list[OpenTable]:
    """Open the tables, best kind first and then largest. True values outrank bounds."""

    def rank(table: TableInfo) -> tuple[int, ...]:
        spec = table.spec
        kind = spec.budget is not None, spec.moves_only, not spec.is_swept, not table.is_optimal
        return *kind, -table.afterstates, -spec.fraction_bits

    return [open_files(info) for info in sorted(infos, key=rank)]


def _exact_oracles(
    board: Board, goal: int | None, tables: list[OpenTable], kept: KeptAnswers | None
) -> list[Oracle]:
    """The oracles that give every move's true value, under the rules of their tables."""
    solved = [table for table in _unbudgeted(tables) if not table.spec.moves_only]
    oracles: list[Oracle] = [Won(board, goal)] if goal else []
    oracles += [LookUp(table) for table in solved]
    oracles += [Search(table) for table in solved if table.spec.start is None]
    oracles += [] if kept is None else [KeptLookUp(kept)]
    oracles += [AllHeld(table) for table in tables if table.spec.is_swept]
    return oracles


def _unbudgeted(tables: list[OpenTable]) -> list[Table]:
    return [table for table in tables if isinstance(table, Table) and not table.spec.budget]
