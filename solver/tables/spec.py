"""A table's specification: everything that decides its bytes. No numba here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from tui2048.db.support.errors import InputError
from tui2048.solver.rules.board import Board, Position, exponent_of
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.rules.starts import openings
from tui2048.solver.tables.source import Source

MAX_PRECISION = 32
_LEAST_GOAL_PRECISION = 8
_SWEPT_EXTRA_BITS = 4  # Most of a good player's regrets are under a point.
DEFAULT_BUDGET = 5 * 10**9
"""The size of the table that 4x3 gets unless the full one is asked for."""


class SpawnRule(StrEnum):
    """Which empty cell gets the new tile."""

    RANDOM = "random"
    BEST = "best"
    WORST = "worst"


@dataclass(frozen=True)
class TableSpec:
    board: Board
    goal: int | None = None
    start: Position | None = None
    """Solve only what can follow this position."""
    max_age: int | None = None
    """Nothing is scored by moves made at a greater age."""
    spawn: SpawnRule = SpawnRule.RANDOM
    budget: int | None = None
    """The most bytes that a partial table may take."""
    precision: int | None = None
    """Fraction bits of stored values; None for the default."""
    moves_only: bool = False
    is_swept: bool = False
    """Whether the budget is filled with the sweep's values, the true ones: an optimal table."""

    def __post_init__(self) -> None:
        if self.goal is not None:
            self.board.check_goal(self.goal)
        if self.start is not None:
            self.start.check()
            if self.start.board != self.board:
                raise InputError(f"{self.start} is a {self.start.board} position, not {self.board}")
            if self.goal and self.start.has_made(self.goal):
                name = goal_name(self.goal)
                raise InputError(f"{self.start} has already reached the goal of {name}")
        if self.max_age is not None and self.max_age < self.first_age:
            raise InputError(
                f"the last age, {self.max_age}, is before the first age, {self.first_age}"
            )
        if self.precision is not None and not 0 <= self.precision <= MAX_PRECISION:
            raise InputError(f"precision is from 0 to {MAX_PRECISION} bits, not {self.precision}")
        if self.goal and self.fraction_bits < _LEAST_GOAL_PRECISION:
            raise InputError(f"a chance needs at least {_LEAST_GOAL_PRECISION} bits of precision")
        if self.budget is not None and self.budget <= 0:
            raise InputError("a budget must be more than 0 bytes")
        if self.budget is not None and self.start is not None:
            raise InputError(
                "a corridor starts from a new game; --from solves exactly, with no budget"
            )
        if self.budget is not None and self.moves_only:
            raise InputError(
                "a table with a budget cannot be moves-only: it needs its keys to know when a game "
                "leaves it. Add --full, --from or --max-age"
            )

    @property
    def start_positions(self) -> Mapping[Position, float]:
        """Up to symmetry, each with its chance."""
        return {self.start.canonical(): 1.0} if self.start else openings(self.board)

    @property
    def first_age(self) -> int:
        return self.start.age if self.start else 4

    @property
    def last_age(self) -> int:
        return min(self.board.max_age, (self.max_age or self.board.max_age) & ~1)

    @property
    def pattern_ages(self) -> range:
        """The tile sums that a position can have if no tile is above 32."""
        return range(4, min(32 * self.board.cells, self.board.max_age) + 1, 2)

    @property
    def fraction_bits(self) -> int:
        return self._default_precision if self.precision is None else self.precision

    @property
    def _default_precision(self) -> int:
        # On 4x3, a corridor is too far from the truth for more bits to be worth their space.
        is_coarse = self.budget and not self.board.is_small
        if not is_coarse:
            return 24 if self.goal else 8
        return (16 if self.goal else 0) + (_SWEPT_EXTRA_BITS if self.is_swept else 0)

    @property
    def source(self) -> Source:
        is_cut_short = self.max_age is not None or (self.budget is not None and not self.is_swept)
        return Source.BOUND if is_cut_short else Source.EXACT

    @property
    def name(self) -> str:
        parts = [str(self.board)]
        if self.goal:
            parts.append(f"goal{self.goal}")
        if self.start:
            parts.append(f"from{_code(self.start.canonical())}")
        if self.max_age:
            parts.append(f"age{self.max_age}")
        if self.spawn is not SpawnRule.RANDOM:
            parts.append(str(self.spawn))
        if self.budget:
            kind = "exact" if self.is_swept else "corridor"
            parts.append(f"{kind}{_short_size(self.budget)}")
        if self.fraction_bits != self._default_precision:
            parts.append(f"p{self.precision}")
        if self.moves_only:
            parts.append("moves")
        return "-".join(parts)

    def without_budget(self) -> "TableSpec":
        return replace(self, budget=None, is_swept=False)

    def as_corridor(self) -> "TableSpec":
        return replace(self, is_swept=False)

    def to_json(self) -> dict[str, Any]:
        # Only where it is true, so that other tables keep their bytes.
        swept: dict[str, Any] = {"swept": True} if self.is_swept else {}
        return swept | {
            "board": str(self.board),
            "goal": self.goal,
            "start": self.start and self.start.canonical().tiles,
            "max_age": self.max_age,
            "spawn": str(self.spawn),
            "budget": self.budget,
            "precision": self.fraction_bits,
            "moves_only": self.moves_only,
        }

    @staticmethod
    def from_json(fields: dict[str, Any]) -> "TableSpec":
        board = Board.parse(fields["board"])
        return TableSpec(
            board,
            goal=fields["goal"],
            start=fields["start"] and Position(tuple(fields["start"]), board.width),
            max_age=fields["max_age"],
            spawn=SpawnRule(fields["spawn"]),
            budget=fields["budget"],
            precision=fields["precision"],
            moves_only=fields["moves_only"],
            is_swept=fields.get("swept", False),
        )


def choose_spec(
    board: Board, *, full: bool = False, exact: bool = False, **fields: Any
) -> TableSpec:
    """What `build-db` makes: on 4x3 an optimal table, unless something else limits the work."""
    spec = TableSpec(board, **fields)
    if full and spec.budget:
        raise InputError("a full table has no budget: ask for one or the other")
    if not (full or spec.budget or spec.start or spec.max_age or board.is_small):
        spec = replace(spec, budget=DEFAULT_BUDGET)
        exact = exact or spec.spawn is SpawnRule.RANDOM
    if not exact or spec.source is Source.EXACT:
        return spec
    if spec.max_age:
        raise InputError("--max-age gives bounds, so it cannot be combined with --exact")
    if spec.spawn is not SpawnRule.RANDOM:
        raise InputError("an exact table within a budget is only for random spawns")
    return replace(spec, is_swept=True)


def answers_for(name: str, goal: int | None) -> bool:
    """Whether the table of this name answers for a goal without being named."""
    parts = name.split("-")
    is_variant = any(part.startswith("age") or part in list(SpawnRule) for part in parts)
    goals = [part for part in parts if part.startswith("goal")]
    return not is_variant and goals == ([f"goal{goal}"] if goal else [])


def _code(position: Position) -> str:
    return "".join(f"{exponent_of(tile):x}" for tile in position.tiles)


def _short_size(size: int) -> str:
    for unit, scale in (("tb", 10**12), ("gb", 10**9), ("mb", 10**6), ("kb", 10**3)):
        if size % scale == 0:
            return f"{size // scale}{unit}"
    return f"{size}b"
