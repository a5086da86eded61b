"""The saved games, and how regret per move has changed over them."""

import functools
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from tui2048.game.aid import Aid
from tui2048.solver.advice.value import Value, least_certain, mean
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage.reviews import PastGame
from tui2048.storage.saved_games import saved_goal
from tui2048.text.phrases import format_count
from tui2048.text.values import NO_VALUE, format_luck, format_regret, format_regret_per_move
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.prompt import Prompt
from tui2048.ui.base.review_screen import ReviewScreen
from tui2048.ui.help_page import VALUE_TERMS, HelpPage
from tui2048.ui.navigation import OpenBrowser, OpenDrill, ResumeGame
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.past_games import judge_past_games, read_past_games
from tui2048.ui.widgets.chart import Chart
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.key_bar import KeyBar
from tui2048.ui.widgets.row_list import RowList
from tui2048.ui.widgets.text_block import TextBlock

_COLUMN_WIDTHS = {
    "Board": 6,
    "Goal": 6,
    "Score": 8,
    "Moves": 6,
    "Luck": 11,
    "Regret": 10,
    "Per move": 9,
}
_NARROW_COLUMNS = ("Board", "Score", "Regret")
_WIDTH_FOR_MOST_COLUMNS = 72
_WIDTH_FOR_ALL_COLUMNS = 90
_GAMES_PER_MEAN = 10


class BrowserScreen(ReviewScreen):
    HELP_PAGE = HelpPage(
        "Your games",
        "The chart has a bar for each of your games with the selected game's board and goal, the "
        "oldest first; lower is better. Games that autoplay had a hand in are left out of it. "
        "Paste a 2048verse or 2048next replay, or drop its file here, to review it.",
        (("per move", "The game's regret divided by its number of moves."), *VALUE_TERMS),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down,j", "step(1)", "select", key_display="↑↓", tooltip="An older game"),
        Binding("up,k", "step(-1)", show=False, tooltip="A newer game"),
        Binding("pagedown", "step(10)", show=False, tooltip="Ten games older"),
        Binding("pageup", "step(-10)", show=False, tooltip="Ten games newer"),
        Binding("home", "step(-999999)", show=False, tooltip="The newest game"),
        Binding("end", "step(999999)", show=False, tooltip="The oldest game"),
        Binding("enter", "open", "replay", key_display="enter", tooltip="Replay the game"),
        Binding("p", "play_on", "resume", tooltip="Go on with an unfinished game"),
        Binding("d", "drill", "drill", tooltip="Practise your costliest positions on its board"),
        Binding("i", "import", "import", tooltip="Open a file or a replay from elsewhere"),
    ]

    def __init__(self, request: OpenBrowser, advisors: Advisors) -> None:
        super().__init__(request.goal)
        self.games: list[PastGame] = []
        """The newest first."""
        self._has_one_goal = bool(request.goal) or advisors.has_one_table
        self._own_goal = functools.cache(saved_goal)
        self._shows_goals = False
        self._activity = "reading…"
        self._charted: list[int] = []
        """The rows that the chart shows, the oldest first."""
        self._list = RowList(self._heading, self._row)
        self._chart = Chart()
        self._advisor_line = AdvisorLine(advisors)

    def compose(self) -> ComposeResult:
        yield TextBlock(self._header, id="header")
        yield self._list
        yield TextBlock(self._trend, id="caption")
        yield self._chart
        yield self._advisor_line
        yield KeyBar()

    def on_mount(self) -> None:
        self.run_worker(self._load(), exclusive=True)

    def _goal_of(self, path: Path) -> int | None:
        """What the game is judged by: its own goal, unless the player asked for another."""
        own = self._own_goal(path)  # The first call reads the file, and is made in a thread.
        return self.goal if self._has_one_goal else own

    def _kind(self, game: PastGame) -> tuple[Board, int | None]:
        """Only games of one kind have figures that can be compared."""
        return game.board, self._goal_of(game.path)

    async def _load(self) -> None:
        async for games in read_past_games(self._goal_of, self.warn):
            self._shows_goals |= any(self._own_goal(game.path) for game in games)
            self.games = sorted(self.games + games, key=lambda game: game.started, reverse=True)
            self._select(self._list.selected)
        self._activity = "judging…"
        rows = {game.path: row for row, game in enumerate(self.games)}
        for board, goal in dict.fromkeys(self._kind(game) for game in self.games if game.moves):
            if goal and goal > board.max_tile:
                continue
            if advisor := await self._advisor_line.wait_for_advisor(board, goal):
                games = [game for game in self.games if self._kind(game) == (board, goal)]
                async for game in judge_past_games(games, advisor, self.warn):
                    self.games[rows[game.path]] = game
                    self._select(self._list.selected)
        self._activity = ""
        self._select(self._list.selected)

    def _select(self, row: int) -> None:
        row = max(min(row, len(self.games) - 1), 0)
        self._list.show(len(self.games), row)
        self._charted = [
            index
            for index, game in reversed(list(enumerate(self.games)))
            if game.findings and game.findings.judged_moves
            if self._kind(game) == self._kind(self.games[row])
            if Aid.AUTOPLAY not in game.aids
        ]
        cursor = self._charted.index(row) if row in self._charted else None
        percent = bool(self.games and self._goal_of(self.games[row].path))
        self._chart.show(self._regrets_per_move(), {}, cursor, percent=percent)
        self.refresh_bindings()
        self.refresh_text()

    def _regrets_per_move(self) -> list[Value]:
        games = (self.games[row] for row in self._charted)
        return [game.findings.regret_per_move for game in games if game.findings]

    def _source(self) -> Source:
        games = (self.games[row] for row in self._charted)
        return least_certain({game.findings.source for game in games if game.findings})

    def _header(self, width: int) -> list[Text]:
        palette = self.palette
        facts = format_count(len(self.games), "game")
        if self.goal:
            facts += f" · goal {self.goal}"
        left = Text.assemble(("Your games  ", f"bold {palette.accent}"), facts)
        return [spread(left, Text(self._activity, palette.muted), width)]

    def _trend(self, width: int) -> list[Text]:
        regrets, muted = self._regrets_per_move(), self.palette.muted
        if not regrets:
            return []
        board, goal = self._kind(self.games[self._charted[0]])
        kind = f"{board} goal {goal}" if goal else str(board)
        title = Text(f"Regret per move on {kind} · {self._source()}", muted)
        count = min(len(regrets) // 2, _GAMES_PER_MEAN)
        if not count:
            return [title]
        first, last = (
            format_regret_per_move(mean(part), goal) for part in (regrets[:count], regrets[-count:])
        )
        change = Text.assemble(
            (f"first {count}: ", muted), first, (f"  last {count}: ", muted), (last, "bold")
        )
        return [spread(title, change, width)]

    def _heading(self, width: int) -> Text:
        if self.games or self._activity:
            return Text(
                "Started".ljust(16) + self._cells({name: name for name in _COLUMN_WIDTHS}, width)
            )
        return Text("No saved games yet. Play one, or paste a replay here.")

    def _row(self, row: int, width: int) -> Text:
        game = self.games[row]
        goal = self._goal_of(game.path)
        cells = dict.fromkeys(_COLUMN_WIDTHS, "…" if self._activity else NO_VALUE)
        cells |= {"Board": str(game.board), "Score": f"{game.score:,}", "Moves": f"{game.moves:,}"}
        cells["Goal"] = str(self._own_goal(game.path) or "")
        if (found := game.findings) and found.judged_moves:
            cells["Luck"] = format_luck(found.luck, goal)
            cells["Regret"] = format_regret(found.regret, goal)
            cells["Per move"] = format_regret_per_move(found.regret_per_move, goal)
        notes: list[str] = sorted(game.aids)
        if not game.is_finished:
            notes.insert(0, "unfinished")
        return Text.assemble(
            f"{game.started.astimezone():%Y-%m-%d %H:%M}{self._cells(cells, width)} ",
            (", ".join(notes), self.palette.muted),
        )

    def _cells(self, cells: dict[str, str], width: int) -> str:
        names = list(_COLUMN_WIDTHS)
        if width < _WIDTH_FOR_MOST_COLUMNS:
            names = list(_NARROW_COLUMNS)
        elif not self._shows_goals:
            names.remove("Goal")
        elif width < _WIDTH_FOR_ALL_COLUMNS:
            names.remove("Moves")
        return "".join(f" {cells[name]}".rjust(_COLUMN_WIDTHS[name]) for name in names)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "play_on":
            return bool(self.games) and not self.games[self._list.selected].is_finished
        return True

    def on_row_list_picked(self, event: RowList.Picked) -> None:
        if event.is_click and event.row == self._list.selected:
            self.action_open()
        self._select(event.row)

    def on_chart_picked(self, event: Chart.Picked) -> None:
        self._select(self._charted[event.index])

    def action_step(self, rows: int) -> None:
        self._select(self._list.selected + rows)

    def action_open(self) -> None:
        if self.games:
            self.open_file(self.games[self._list.selected].path)

    def action_play_on(self) -> None:
        self.navigate(ResumeGame(self.games[self._list.selected].path))

    def action_drill(self) -> None:
        kind = self._kind(self.games[self._list.selected]) if self.games else (None, self.goal)
        self.navigate(OpenDrill(*kind))

    def action_import(self) -> None:
        self.app.push_screen(Prompt("A file's name, or a pasted replay", self.open_text))
