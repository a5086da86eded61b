"""The messages that a screen posts to open another. The app answers them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from textual.binding import Binding
from textual.message import Message

from tui2048.formats.files import FoundGame
from tui2048.game.record import Record, Step
from tui2048.solver.rules.board import DEFAULT_BOARD, Board, Move, Position
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.scores import BestScores
from tui2048.training.plan import Plan
from tui2048.ui.help_page import HelpPage
from tui2048.ui.keyboard.keymap import bind

if TYPE_CHECKING:
    # A game's launch does not need this module.
    from tui2048.review.cards import Card


class Navigation(Message):
    """A request for a screen. The app's first screen is given as one too."""


@dataclass
class OpenPlay(Navigation):
    autosave: AutosavedGame
    seed: int | None = None
    """The seed of `autosave`. Each later game takes the next."""
    hint: bool = False
    autoplay: bool = False
    speed: float | None = None
    """Autoplay's moves per second, if not the default."""
    warnings: Sequence[str] = ()
    """Warnings to show once the screen is up."""


@dataclass
class StartGame(Navigation):
    """Return to the play screen, or open one, with a new game."""

    start: Board | Position
    goal: int | None = None
    is_along: bool = False
    """Whether the player enters each new tile, from a game elsewhere."""


@dataclass
class StartDaily(Navigation):
    """Return to the play screen with the day's game."""

    board: Board
    goal: int | None = None


@dataclass
class Share(Navigation):
    """Copy a text, and print it when the app ends. It opens no screen."""

    text: str


@dataclass
class OpenStartingTiles(Navigation):
    """Ask how a game elsewhere began, and then play along with it."""

    board: Board
    goal: int | None = None
    warnings: Sequence[str] = ()


@dataclass
class ResumeGame(Navigation):
    """Return to the play screen, or open one, with an unfinished saved game."""

    path: Path


@dataclass
class OpenNewGame(Navigation):
    current: Board
    goal: int | None
    scores: BestScores
    is_along: bool = False


@dataclass
class OpenEditor(Navigation):
    position: Position
    goal: int | None = None


@dataclass
class OpenReplay(Navigation):
    record: Record
    goal: int | None = None
    """The goal that the player asked for, if any. It overrides the record's, but not a table's."""
    name: str = ""
    saved_as: Path | None = None
    """The game's file, if it is one of the saved games."""


@dataclass
class OpenBrowser(Navigation):
    goal: int | None = None
    """Judge every game by this goal, and not by its own."""


@dataclass
class OpenFoundGames(Navigation):
    """List `games`, and those in the files and folders of these `names`."""

    names: Sequence[str] = ()
    games: Sequence[FoundGame] = ()
    goal: int | None = None


@dataclass
class OpenTraining(Navigation):
    plan: Plan
    first: Navigation | None = None
    """A part of training to open at once. Going back from it leads to the home."""
    warnings: Sequence[str] = ()


@dataclass
class OpenPuzzles(Navigation):
    plan: Plan


@dataclass
class OpenPlayout(Navigation):
    plan: Plan


@dataclass
class AddToDrill(Navigation):
    """Add a position to the drill. It opens no screen."""

    position: Position
    goal: int | None


ADD_KEY = bind(
    "add_to_drill", "m", "add_to_drill", tooltip="Memorise: add this position to the drill"
)
"""The key that adds to the drill, on every screen that shows a position."""


@dataclass
class OpenDrill(Navigation):
    """Practise `cards`, or those of `records`; with neither, saved games and earlier drills."""

    board: Board | None = None
    goal: int | None = None
    records: Sequence[Record] = ()
    cards: Sequence["Card"] = ()
    habit: str = ""
    """What the player did in all of the `cards`, to be said after each answer."""

    @property
    def plan(self) -> Plan:
        return Plan(self.board or DEFAULT_BOARD, self.goal)


@dataclass
class OpenSideLine(Navigation):
    position: Position
    goal: int | None = None
    move: Move | None = None
    """A move to play at once."""
    score: int = 0
    number: int | None = None
    """The number of the game's next move, if the position is from a game."""
    unfinished: Position | None = None
    """Where that game stands, if it is a saved one that can go on."""


@dataclass
class OpenWhy(Navigation):
    position: Position
    goal: int | None = None
    played: Move | None = None
    last: Step | None = None
    """The step that led here. It is explained instead if it was not best, or ended the game."""
    is_hint: bool = False
    """Whether the game in progress asked, and so is aided by the answer."""
    unfinished: Position | None = None
    """Where the position's game stands, if it is a saved one that can go on."""
    rival: Move | None = None
    """The move to compare first, if not the played one."""


WHY_KEY = bind("why", "v", "why", "why", "Why: the best move beside another")
"""The key that asks why, on every screen that shows values."""


@dataclass
class OpenPrompt(Navigation):
    question: str
    on_answer: Callable[[str], None]


@dataclass
class OpenConfirm(Navigation):
    question: str
    details: str
    on_agree: Callable[[], None]


@dataclass
class OpenHelp(Navigation):
    page: HelpPage
    bindings: Sequence[Binding]


class OpenSettings(Navigation):
    pass
