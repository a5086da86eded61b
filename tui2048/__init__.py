"""A terminal 2048 for 3x3 and 4x3 boards that knows the best move.

The names in `__all__` are the public API, which docs/api.md describes. Importing
`tui2048.gym` registers the environments. Every submodule's contents are internal.
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tui2048.version import __version__ as __version__

# Where each public name lives. Its module is imported when the name is first used, so that numba
# loads only with a table.
_MODULE_OF = {
    "Advice": "solver.advice.advice",
    "BatchValues": "api.tablebase",
    "Board": "solver.rules.board",
    "DamagedTableError": "db.support.errors",
    "Fact": "review.facts.vocabulary",
    "Game": "api.playing",
    "Grade": "review.grades",
    "Habit": "review.verdict.habits",
    "InputError": "db.support.errors",
    "Level": "review.verdict.level",
    "Move": "solver.rules.board",
    "MoveExplanation": "review.why.flat",
    "NoAdviceError": "solver.advice.advice",
    "PolicyGrade": "api.grading",
    "Position": "solver.rules.board",
    "Record": "game.record",
    "Review": "review.review",
    "ReviewedMove": "review.judgement",
    "Slides": "api.arrays",
    "Source": "solver.tables.source",
    "SpawnValue": "review.why.flat",
    "Step": "game.record",
    "Tablebase": "api.tablebase",
    "Tui2048Error": "db.support.errors",
    "Verdict": "review.verdict.verdict",
    "build_table": "api.tablebase",
    "grade_policy": "api.grading",
    "open_table": "api.tablebase",
    "parse_game": "formats.games",
    "parse_position": "formats.positions",
    "read_game": "api.inputs",
    "read_games": "api.inputs",
    "slide_many": "api.arrays",
    "solve_exactly": "api.tablebase",
    "verdict_of": "api.verdicts",
}

# In a clone, assets/, db/ and solver/ lie beside this package, and links here point to them.
# Where git cannot make links, as on Windows, it writes a plain file for each.
if Path(__path__[0], "db").is_file():
    __path__.append(str(Path(__path__[0]).parent))

if TYPE_CHECKING:  # The same table, in the form that type checkers read.
    from tui2048.api.arrays import Slides as Slides
    from tui2048.api.arrays import slide_many as slide_many
    from tui2048.api.grading import PolicyGrade as PolicyGrade
    from tui2048.api.grading import grade_policy as grade_policy
    from tui2048.api.inputs import read_game as read_game
    from tui2048.api.inputs import read_games as read_games
    from tui2048.api.playing import Game as Game
    from tui2048.api.tablebase import BatchValues as BatchValues
    from tui2048.api.tablebase import Tablebase as Tablebase
    from tui2048.api.tablebase import build_table as build_table
    from tui2048.api.tablebase import open_table as open_table
    from tui2048.api.tablebase import solve_exactly as solve_exactly
    from tui2048.api.verdicts import verdict_of as verdict_of
    from tui2048.db.support.errors import DamagedTableError as DamagedTableError
    from tui2048.db.support.errors import InputError as InputError
    from tui2048.db.support.errors import Tui2048Error as Tui2048Error
    from tui2048.formats.games import parse_game as parse_game
    from tui2048.formats.positions import parse_position as parse_position
    from tui2048.game.record import Record as Record
    from tui2048.game.record import Step as Step
    from tui2048.review.facts.vocabulary import Fact as Fact
    from tui2048.review.grades import Grade as Grade
    from tui2048.review.judgement import ReviewedMove as ReviewedMove
    from tui2048.review.review import Review as Review
    from tui2048.review.verdict.habits import Habit as Habit
    from tui2048.review.verdict.level import Level as Level
    from tui2048.review.verdict.verdict import Verdict as Verdict
    from tui2048.review.why.flat import MoveExplanation as MoveExplanation
    from tui2048.review.why.flat import SpawnValue as SpawnValue
    from tui2048.solver.advice.advice import Advice as Advice
    from tui2048.solver.advice.advice import NoAdviceError as NoAdviceError
    from tui2048.solver.rules.board import Board as Board
    from tui2048.solver.rules.board import Move as Move
    from tui2048.solver.rules.board import Position as Position
    from tui2048.solver.tables.source import Source as Source
else:
    __all__ = list(_MODULE_OF)

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*_MODULE_OF, "__version__"]
