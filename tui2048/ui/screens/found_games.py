"""The games in what was pasted, dropped or named, to replay one at a time or to save together."""

import asyncio
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType

from tui2048.db.support.errors import InputError
from tui2048.formats.files import OnError, files_named, games_by_file, read_each
from tui2048.game.record import Record
from tui2048.storage.saved_games import among_saved_games, keep_game, saved_game_paths
from tui2048.text.phrases import format_count, format_left_out
from tui2048.text.terminal import printable
from tui2048.ui.base.study_screen import StudyScreen
from tui2048.ui.help_page import HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenConfirm, OpenFoundGames
from tui2048.ui.services.background import in_background
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.row_list import RowList
from tui2048.ui.widgets.text_block import TextBlock, title_line

_GAMES_PER_BATCH = 40


class _Game(NamedTuple):
    title: str
    record: Record
    score: int
    saved_as: Path | None


class FoundGamesScreen(StudyScreen):
    KEY_SCOPE = "found_games"
    HELP_PAGE = HelpPage(
        "Games found",
        "The games in the files or the text that you gave. Where a file holds several, #2 after "
        "its name is the second. A record with gaps is listed as one game for each stretch.",
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("step.down", "down,j", "step(1)", tooltip="The next game"),
        bind("step.up", "up,k", "step(-1)", tooltip="The previous game"),
        bind("step.pagedown", "pagedown", "step(10)", tooltip="Ten games on"),
        bind("step.pageup", "pageup", "step(-10)", tooltip="Ten games back"),
        bind("step.home", "home", "step(-999999)", tooltip="The first game"),
        bind("step.end", "end", "step(999999)", tooltip="The last game"),
        bind("open", "enter", "open", "replay", "Replay the game", shown_as="enter"),
        bind("keep", "a,ctrl+s", "keep", "add all to games", "Add them all, once you confirm"),
    ]

    def __init__(self, request: OpenFoundGames) -> None:
        super().__init__()
        self.asked_goal = request.goal
        self.games: list[_Game] = []
        self._request = request
        self._is_reading = True
        self._list = RowList(self._heading, self._row)

    def compose(self) -> ComposeResult:
        yield TextBlock(self._header, id="header")
        yield self._list
        yield KeyBar()

    def on_mount(self) -> None:
        self.run_work(self._load)

    async def _load(self) -> None:
        problems: list[InputError] = []
        games = _read(self._request, problems.append)
        while batch := await in_background(list, itertools.islice(games, _GAMES_PER_BATCH)):
            self.games += batch
            self.action_step(0)
        self._is_reading = False
        self.action_step(0)
        if problems:
            self.warn(format_left_out(problems))

    def _header(self, width: int) -> list[Text]:
        facts = format_count(len(self.games), "game") + (" · reading…" if self._is_reading else "")
        return [title_line("Games found", facts, {}, self.palette, width)]

    def _heading(self, width: int) -> Text:
        if not (self.games or self._is_reading):
            return Text("There is no game in what you gave.")
        return _columns("game", "board", "moves", "score", width)

    def _row(self, row: int, width: int) -> Text:
        title, record, score, _ = self.games[row]
        figures = str(record.start.board), f"{len(record.turns):,}", f"{score:,}"
        return _columns(printable(title), *figures, width)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "keep":
            return not self._is_reading and any(map(_can_be_added, self.games))
        return action != "open" or bool(self.games)

    def on_row_list_picked(self, event: RowList.Picked) -> None:
        if event.is_click and event.row == self._list.selected:
            self.action_open()
        self.action_step(event.row - self._list.selected)

    def action_step(self, rows: int) -> None:
        count = len(self.games)
        self._list.show(count, max(min(self._list.selected + rows, count - 1), 0))
        self.refresh_bindings()
        self.redraw_text()

    def action_open(self) -> None:
        title, record, _, saved_as = self.games[self._list.selected]
        self.open_game(record, title, saved_as)

    def action_keep(self) -> None:
        records = [game.record for game in self.games if _can_be_added(game)]
        question = f"Add {format_count(len(records), 'game')} to yours?"
        details = "They are copied, and marked as imported. None is added twice."
        self.navigate(OpenConfirm(question, details, lambda: self._start_keeping(records)))

    def _start_keeping(self, records: list[Record]) -> None:
        self.notify("Adding the games…", timeout=2)
        self.app.run_worker(self._keep(records))  # The app's, to outlive this screen.

    async def _keep(self, records: list[Record]) -> None:
        before = set(saved_game_paths())
        try:
            paths = await asyncio.to_thread(set, map(keep_game, records))
        except InputError as error:
            self.warn(str(error))
        else:
            self.app.notify(f"Added {format_count(len(paths - before), 'game')}.", timeout=3)
        for screen in self.app.screen_stack:
            if isinstance(screen, StudyScreen):
                screen.saved_games_changed()


def _read(request: OpenFoundGames, on_error: OnError) -> Iterator[_Game]:
    in_files = games_by_file(files_named(request.names, on_error), on_error)
    for games in itertools.chain([request.games], in_files):
        for found, record in read_each(games, on_error):
            score = sum(step.points for step in record.steps())
            yield _Game(found.short_title, record, score, among_saved_games(Path(found.name)))


def _can_be_added(game: _Game) -> bool:
    return bool(game.record.turns) and not game.saved_as


def _columns(title: str, board: str, moves: str, score: str, width: int) -> Text:
    return spread(Text(title), Text(f"{board:>6}{moves:>7}{score:>8}"), width)
