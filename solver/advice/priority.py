"""The one place that decides who answers. Advice, batches and simulated games all follow it."""

from tui2048.solver.advice.oracles import (
    Guided,
    KeptAnswers,
    LoneCorridor,
    LookUp,
    MovesOnly,
    Oracle,
    Search,
    Won,
)
from tui2048.solver.estimator import Estimator
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.answers import Answers
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.reader import Table


def oracles_in_order(
    board: Board,
    goal: int | None,
    infos: list[TableInfo],
    answers: Answers | None,
    estimator: Estimator | None,
) -> list[Oracle]:
    """The first that knows a position answers for it."""
    tables = open_in_order(infos)
    corridor = next((table for table in tables if table.spec.budget), None)
    oracles = exact_oracles(board, goal, tables, answers)
    oracles += [MovesOnly(table) for table in tables if table.spec.moves_only]
    if estimator is not None:
        oracles.append(Guided(estimator, corridor))
    elif corridor:
        oracles.append(LoneCorridor(corridor))
    return oracles


def open_in_order(infos: list[TableInfo]) -> list[Table]:
    """Of each kind, the largest first. A swept corridor ranks as one of twice its size."""

    def rank(table: TableInfo) -> tuple[int, ...]:
        spec = table.spec
        size = table.afterstates * (2 if spec.is_swept else 1)
        return spec.budget is not None, spec.moves_only, -size, -spec.fraction_bits

    return [Table(info) for info in sorted(infos, key=rank)]


def exact_oracles(
    board: Board, goal: int | None, tables: list[Table], answers: Answers | None
) -> list[Oracle]:
    """Those that give every move's true value, under the rules that the tables were built for."""
    solved = [table for table in tables if not table.spec.budget and not table.spec.moves_only]
    oracles: list[Oracle] = [Won(board, goal)] if goal else []
    oracles += [LookUp(table) for table in solved]
    oracles += [Search(table) for table in solved if table.spec.start is None]
    oracles += [] if answers is None else [KeptAnswers(answers)]
    oracles += [LookUp(table) for table in tables if table.spec.is_swept]
    return oracles
