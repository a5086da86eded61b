"""The one place that decides who answers."""

from tui2048.solver.advice.answers import Oracle
from tui2048.solver.advice.estimated import Estimated
from tui2048.solver.advice.oracles import Kept, LookUp, MovesOnly, Search, Won
from tui2048.solver.advice.partial import AllHeld, Lone
from tui2048.solver.estimator import Estimator
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.answers import KeptAnswers
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.reader import OpenTable, Table, open_table


def oracles_in_order(
    board: Board,
    goal: int | None,
    infos: list[TableInfo],
    kept: KeptAnswers | None,
    estimator: Estimator | None,
) -> list[Oracle]:
    """The first that knows a position answers for it."""
    tables = _open_in_order(infos)
    partial = next((table for table in tables if table.spec.budget), None)
    oracles = _exact_oracles(board, goal, tables, kept)
    oracles += [MovesOnly(table) for table in _unbudgeted(tables) if table.spec.moves_only]
    if estimator is not None:
        oracles.append(Estimated(estimator, partial))
    elif partial:
        oracles.append(Lone(partial))
    return oracles


def _open_in_order(infos: list[TableInfo]) -> list[OpenTable]:
    """Of each kind, the largest first. True values outrank a corridor's bounds."""

    def rank(table: TableInfo) -> tuple[int, ...]:
        spec = table.spec
        kind = spec.budget is not None, spec.moves_only, not spec.is_swept, not table.is_optimal
        return *kind, -table.afterstates, -spec.fraction_bits

    return [open_table(info) for info in sorted(infos, key=rank)]


def _exact_oracles(
    board: Board, goal: int | None, tables: list[OpenTable], kept: KeptAnswers | None
) -> list[Oracle]:
    """Those that give every move's true value, under the rules that the tables were built for."""
    solved = [table for table in _unbudgeted(tables) if not table.spec.moves_only]
    oracles: list[Oracle] = [Won(board, goal)] if goal else []
    oracles += [LookUp(table) for table in solved]
    oracles += [Search(table) for table in solved if table.spec.start is None]
    oracles += [] if kept is None else [Kept(kept)]
    oracles += [AllHeld(table) for table in tables if table.spec.is_swept]
    return oracles


def _unbudgeted(tables: list[OpenTable]) -> list[Table]:
    return [table for table in tables if isinstance(table, Table) and not table.spec.budget]
