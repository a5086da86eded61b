"""Opens, builds and probes tables."""

import warnings
from collections.abc import Sequence
from types import TracebackType
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tui2048.api.inputs import (
    BoardLike,
    GoalLike,
    PositionLike,
    RecordLike,
    as_goal,
    as_optional_board,
    as_optional_number,
    as_position,
    as_positions,
    as_record,
    as_whole_number,
)
from tui2048.db.support.errors import InputError
from tui2048.db.support.sizes import parse_size
from tui2048.review.review import Review, review_game
from tui2048.review.why.explain import explain
from tui2048.review.why.flat import MoveExplanation, flattened
from tui2048.solver.advice.advice import Advice, NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor, open_advisor, open_exact_advisor
from tui2048.solver.advice.exact import forecast_solving, solve
from tui2048.solver.build import build as building
from tui2048.solver.build.fit import check_fit, check_sweep_fit, default_that_fits
from tui2048.solver.build.forecast import quick_missing_table
from tui2048.solver.rules.arrays import pack_checked, unpack_array
from tui2048.solver.rules.board import DEFAULT_BOARD, Board, Move, Position
from tui2048.solver.tables.catalog import table_named
from tui2048.solver.tables.reader import OpenTable
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import SpawnRule, choose_spec


class BatchValues(NamedTuple):
    """The move values of many positions, and their sources.

    Both have a row for each position, and a column for left, right, up and down.
    """

    values: NDArray[np.float64]
    """Each move's value, or NaN for an illegal move."""
    sources: NDArray[np.uint8]
    """Each value's source, as an index into `list(Source)`: 0 exact, 1 bound, 2 estimate."""


class Tablebase:
    """The values of one board, from `open_table` or `build_table`. Safe to share among threads."""

    def __init__(self, advisor: TableAdvisor) -> None:
        if isinstance(advisor, str | Board):
            raise TypeError("a Tablebase comes from open_table or build_table")
        self._open_advisor: TableAdvisor | None = advisor
        self.board: Board = advisor.board
        self.goal: int | None = advisor.goal

    def probe(self, position: PositionLike, origin: PositionLike | None = None) -> Advice:
        """What each move is worth. Raises NoAdviceError if no table holds the position.

        A moves-only table also needs `origin`, the first position of the game that led here.
        """
        start = None if origin is None else as_position(origin, self.board)
        return self._advisor.advise(as_position(position, self.board), start)

    def get(self, position: PositionLike, origin: PositionLike | None = None) -> Advice | None:
        """`probe`, with None in place of NoAdviceError."""
        try:
            return self.probe(position, origin)
        except NoAdviceError:
            return None

    def probe_many(self, tiles: ArrayLike | Sequence[PositionLike]) -> BatchValues:
        """`probe` for an array of tiles, of shape (count, height, width) or (count, cells).

        A list of whatever `probe` takes works too, more slowly.
        """
        packed = pack_checked(_as_array(tiles, self.board), self.board)
        return BatchValues(*self._advisor.move_values(packed))

    def explain(
        self, position: PositionLike, tile_table: "Tablebase | None" = None
    ) -> dict[Move, MoveExplanation]:
        """What follows each legal move, and why the best is better than the others.

        `tile_table` is one for a goal, whose chance is then given for each move too.
        """
        if tile_table is not None and not isinstance(tile_table, Tablebase):
            raise TypeError(f"tile_table is a Tablebase, not {type(tile_table).__name__}")
        if tile_table and (tile_table.goal is None or tile_table.board != self.board):
            raise InputError(f"tile_table must be for a goal on {self.board}")
        tile_advisor = tile_table._advisor if tile_table else None
        return flattened(explain(self._advisor, as_position(position, self.board), tile_advisor))

    def new_game_value(self) -> float:
        """What a new game is worth before its first two tiles."""
        return self._advisor.value_of_new_game().number

    def review(self, record: RecordLike) -> Review:
        """Judge every move of a game."""
        return review_game(as_record(record), self._advisor)

    @property
    def ages(self) -> range:
        """The tile sums that `afterstates` takes."""
        return self._largest_table.info.ages

    @property
    def source(self) -> Source:
        """What kind of values `afterstates` gives."""
        return self._largest_table.spec.source

    def afterstates(self, age: int) -> tuple[NDArray[np.uint16], NDArray[np.float64]]:
        """An age's afterstates up to symmetry, shaped (count, height, width), and their values."""
        age = as_whole_number(age, "an age")
        if age not in self.ages:
            raise InputError(f"ages are even, from {self.ages[0]} to {self.ages[-1]}; not {age}")
        packed, values = self._largest_table.afterstates(age)
        return unpack_array(packed, self.board), values

    def close(self) -> None:
        """Release the table files."""
        self._open_advisor = None

    def __deepcopy__(self, memo: object) -> Self:
        """Return this same object: tables are large and never change, so copies share them."""
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    @property
    def _advisor(self) -> TableAdvisor:
        if self._open_advisor is None:
            raise InputError("this table is closed")
        return self._open_advisor

    @property
    def _largest_table(self) -> OpenTable:
        valued = [table for table in self._advisor.tables if not table.spec.moves_only]
        if not valued:
            raise NoAdviceError(f"no {self.board} table with values is built")
        return max(valued, key=lambda table: table.info.afterstates)


def _as_array(tiles: ArrayLike | Sequence[PositionLike], board: Board) -> ArrayLike:
    if isinstance(tiles, str | Position):
        raise TypeError("probe_many takes several positions, and probe takes one")
    if isinstance(tiles, list | tuple):
        if not tiles:
            return np.empty((0, board.cells), np.int64)
        if any(isinstance(item, str | Position) for item in tiles):
            tiles = [as_position(item, board).rows for item in tiles]
    try:
        return np.asarray(tiles)
    except ValueError:
        raise InputError(f"the positions differ in shape; each must be {board}") from None


def open_table(
    board: BoardLike | None = None,
    *,
    goal: GoalLike | None = None,
    name: str | None = None,
    build: bool = True,
) -> Tablebase:
    """Open every table of a board (3x3 by default), or only the table `name`.

    A missing table that takes seconds is built first, unless `build` is false.
    """
    board, goal = as_optional_board(board), as_goal(goal)
    if board is None:
        board = DEFAULT_BOARD if name is None else table_named(name).spec.board
    if build and name is None and (spec := quick_missing_table(board, goal)):
        building.build_table(spec)
    return Tablebase(open_advisor(board, goal, name))


def solve_exactly(
    asked: PositionLike | RecordLike, *, goal: GoalLike | None = None, threads: int | None = None
) -> Tablebase:
    """Sweep once for these positions and games of one board, as `--exact` does.

    The true values are kept. The result has them all, and gives true values or none.
    """
    goal, threads = as_goal(goal), _as_threads(threads)
    positions = as_positions(asked)
    boards = {position.board for position in positions}
    if len(boards) != 1:
        names = " and ".join(sorted(map(str, boards))) or "none"
        raise InputError(f"a sweep takes positions of one board, not of {names}")
    board = boards.pop()
    if goal is not None:
        board.check_goal(goal)
    if cost := forecast_solving(board, goal, positions, threads):
        check_sweep_fit(cost)
    solve(board, goal, positions, threads)
    return Tablebase(open_exact_advisor(board, goal))


def _as_threads(given: int | None) -> int | None:
    threads = as_optional_number(given, "threads")
    if threads is not None and threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}")
    return threads


def build_table(
    board: BoardLike | None = None,
    *,
    goal: GoalLike | None = None,
    budget: int | str | None = None,
    full: bool = False,
    start: PositionLike | None = None,
    max_age: int | None = None,
    spawn: str = "random",
    precision: int | None = None,
    moves_only: bool = False,
    threads: int | None = None,
    force: bool = False,
    exact: bool = False,
) -> Tablebase:
    """Build or resume a table as `tui2048 build-db` does, and open it alone."""
    if spawn not in list(SpawnRule):
        raise InputError(f"spawn is random, best or worst, not {spawn!r}")
    threads = _as_threads(threads)
    given_board = as_optional_board(board)
    position = None if start is None else as_position(start, given_board)
    if isinstance(budget, str):
        budget = parse_size(budget)
    spec = choose_spec(
        given_board or (position.board if position else DEFAULT_BOARD),
        goal=as_goal(goal),
        budget=as_optional_number(budget, "a budget"),
        full=full,
        exact=exact,
        start=position,
        max_age=as_optional_number(max_age, "max_age"),
        spawn=SpawnRule(spawn),
        precision=as_optional_number(precision, "precision"),
        moves_only=moves_only,
    )
    if not (exact or budget):
        spec, obstacle = default_that_fits(spec)
        if obstacle:
            warnings.warn(obstacle, stacklevel=2)
    check_fit(spec, force)
    building.build_table(spec, threads=threads, force=force)
    return open_table(name=spec.name)
