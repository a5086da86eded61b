"""A terminal 2048 for 3x3 and 4x3 boards that knows the best move.

The names in `__all__` are the public API, which docs/api.md describes. Importing
`tui2048.gym` registers the environments. Every submodule's contents are internal.
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tui2048.version import __version__ as __version__

if TYPE_CHECKING:
    from tui2048.api.arrays import Slides, slide_many
    from tui2048.api.grading import PolicyGrade, grade_policy
    from tui2048.api.inputs import read_game
    from tui2048.api.playing import Game
    from tui2048.api.tablebase import BatchValues, Tablebase, build_table, open_table, solve_exactly
    from tui2048.api.verdicts import verdict_of
    from tui2048.db.support.errors import DamagedTableError, InputError, Tui2048Error
    from tui2048.formats.games import parse_game
    from tui2048.formats.positions import parse_position
    from tui2048.game.record import Record, Step
    from tui2048.review.grades import Grade
    from tui2048.review.judgement import ReviewedMove
    from tui2048.review.review import Review
    from tui2048.review.verdict.level import Level
    from tui2048.review.verdict.verdict import Verdict
    from tui2048.review.why.flat import MoveExplanation, SpawnValue
    from tui2048.solver.advice.advice import Advice, NoAdviceError
    from tui2048.solver.rules.board import Board, Move, Position
    from tui2048.solver.tables.source import Source

# In a clone, assets/, db/ and solver/ lie beside this package, and links here point to them.
# Where git cannot make links, as on Windows, it writes a plain file for each.
if Path(__path__[0], "db").is_file():
    __path__.append(str(Path(__path__[0]).parent))

__all__ = [
    "Advice",
    "BatchValues",
    "Board",
    "DamagedTableError",
    "Game",
    "Grade",
    "InputError",
    "Level",
    "Move",
    "MoveExplanation",
    "NoAdviceError",
    "PolicyGrade",
    "Position",
    "Record",
    "Review",
    "ReviewedMove",
    "Slides",
    "Source",
    "SpawnValue",
    "Step",
    "Tablebase",
    "Tui2048Error",
    "Verdict",
    "build_table",
    "grade_policy",
    "open_table",
    "parse_game",
    "parse_position",
    "read_game",
    "slide_many",
    "solve_exactly",
    "verdict_of",
]

# Searched in order, so a name costs only the imports that it needs: numba comes last.
_MODULES = (
    "db.support.errors",
    "solver.rules.board",
    "solver.advice.advice",
    "game.record",
    "review.grades",
    "formats.positions",
    "formats.games",
    "review.review",
    "review.verdict.level",
    "review.verdict.verdict",
    "api.verdicts",
    "review.why.flat",
    "api.inputs",
    "api.playing",
    "api.arrays",
    "api.tablebase",
    "api.grading",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module in _MODULES if name in __all__ else ():
            if found := getattr(importlib.import_module(f"{__name__}.{module}"), name, None):
                globals()[name] = found
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
