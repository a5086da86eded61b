"""The saved games, and how skill has changed over them."""

import asyncio
import functools
from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.timer import Timer

from tui2048.db.support.errors import InputError
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.reviews import PastGame, forget_reviews
from tui2048.storage.saved_games import delete_game, saved_game_paths, saved_goal
from tui2048.text.phrases import format_count
from tui2048.text.values import NO_VALUE
from tui2048.ui.base.advisor_line import AdvisorLine
from tui2048.ui.base.study_screen import StudyScreen
from tui2048.ui.help_page import VALUE_TERMS, VERDICT_TERMS, HelpPage
from tui2048.ui.keyboard.keymap import bind
from tui2048.ui.navigation import OpenBrowser, OpenConfirm, OpenDrill, OpenPrompt, ResumeGame
from tui2048.ui.screens.browser import text
from tui2048.ui.screens.browser.series import Series
from tui2048.ui.screens.browser.text import BY_AUTOPLAY, NEWEST, ORDERS, YOURS, games_by_filter
from tui2048.ui.screens.browser.verdict_pane import VerdictPane
from tui2048.ui.services.advisors import Advisors
from tui2048.ui.services.pace import Pace
from tui2048.ui.services.past_games import judge_past_games, read_past_games
from tui2048.ui.widgets.chart import Chart, Plot
from tui2048.ui.widgets.drawn import spread
from tui2048.ui.widgets.key_bar import KeyBar, button
from tui2048.ui.widgets.row_list import RowList
from tui2048.ui.widgets.text_block import TextBlock


class BrowserScreen(StudyScreen):
    KEY_SCOPE = "browser"
    HELP_PAGE = HelpPage(
        "Your games",
        "Games that autoplay played alone are listed only under their own filter. The chart "
        "shows the skill of each listed game with the selected game's board and goal, the oldest "
        "first. Games that autoplay had a hand in are left out of it. Paste a 2048verse or "
        "2048next replay, or drop its file here, to review it; you can save it from there.",
        (
            ("per move", "The game's regret divided by its number of moves."),
            *VERDICT_TERMS,
            *VALUE_TERMS,
        ),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("step.down", "down,j", "step(1)", tooltip="The next game"),
        bind("step.up", "up,k", "step(-1)", tooltip="The game before"),
        bind("step.pagedown", "pagedown", "step(10)", tooltip="Ten games down"),
        bind("step.pageup", "pageup", "step(-10)", tooltip="Ten games up"),
        bind("step.home", "home", "step(-999999)", tooltip="The first game"),
        bind("step.end", "end", "step(999999)", tooltip="The last game"),
        bind("open", "enter", "open", "replay", "Replay the game", shown_as="enter"),
        bind("play_on", "p", "play_on", "resume", "Go on with an unfinished game"),
        bind("filter", "f", "filter", "filter", "List one board, goal or kind of game at a time"),
        bind("sort", "s", "sort", "sort", "Sort by date, skill or score"),
        bind("delete", "x,delete", "delete", "delete", "Delete the game, once you confirm"),
        bind("import", "i", "import", "import", "Open a file, a folder or a replay"),
        bind("drill", "d", "drill", "drill", "Practise your costliest positions on its board"),
    ]

    def __init__(self, request: OpenBrowser, advisors: Advisors) -> None:
        super().__init__()
        self.goal = self.asked_goal = request.goal
        self.games: list[PastGame] = []
        """The games that pass the filter, in the chosen order."""
        self._known: dict[Path, PastGame] = {}
        self._paths: set[Path] = set()
        """The files that were there at the last look, with those that cannot be read."""
        self._filter, self._order = YOURS, NEWEST
        self._by_filter: dict[str, list[PastGame]] = {YOURS: []}
        self._has_one_goal = bool(request.goal) or advisors.has_one_table
        self._own_goal = functools.cache(saved_goal)
        self._listed_goals: set[int] = set()
        self._activity = "reading…"
        self._series_by_kind: dict[tuple[Board, int | None], Series] = {}
        self._series = Series([], self._filter)
        """The one that is shown, which is of the selected game's kind."""
        self._pace = Pace()
        self._next_listing: Timer | None = None
        self._list = RowList(self._heading, self._row)
        self._verdict_pane = VerdictPane()
        self._chart = Chart()
        self._advisor_line = AdvisorLine(advisors)

    def compose(self) -> ComposeResult:
        yield TextBlock(self._header, id="header")
        yield self._list
        yield self._verdict_pane
        yield TextBlock(self._trend, id="caption")
        yield self._chart
        yield self._advisor_line
        yield KeyBar()

    def on_resize(self) -> None:
        self._verdict_pane.fit()

    def on_screen_resume(self) -> None:
        """A game may have been saved from its replay."""
        self._reload()

    def saved_games_changed(self) -> None:
        self._reload()

    def _goal_of(self, path: Path) -> int | None:
        """What the game is judged by: its own goal, unless the player asked for another."""
        own = self._own_goal(path)  # The first call reads the file, and is made in a thread.
        return self.goal if self._has_one_goal else own

    def _kind(self, game: PastGame) -> tuple[Board, int | None]:
        """Only games of one kind have figures that can be compared."""
        return game.board, self._goal_of(game.path)

    def _reload(self) -> None:
        self.run_exclusive(self._look_for_changes, group="folder")

    async def _look_for_changes(self) -> None:
        paths = await asyncio.to_thread(saved_game_paths)
        if paths and set(paths) == self._paths:
            return
        self._paths = set(paths)
        self._known = {path: game for path, game in self._known.items() if path in self._paths}
        self._activity = "reading…"
        self._list_games()
        self.run_exclusive(self._load, [path for path in paths if path not in self._known])

    async def _load(self, unread: list[Path]) -> None:
        """The first batch fills the screen, so it is judged while the rest is read."""
        first: set[Path] = set()
        async with asyncio.TaskGroup() as tasks:
            async for games in read_past_games(unread, self._goal_of, self.warn):
                self._take_in(games)
                if not first and (first := {game.path for game in games}):
                    self._list_games()
                    tasks.create_task(self._judge(first))
            self._activity = "judging…"
            self._list_games()
        await self._judge(self._known.keys() - first)
        self._activity = ""
        self._list_games()

    async def _judge(self, paths: set[Path]) -> None:
        """The listed ones go first, from the top."""
        in_order = {game.path: game for game in self.games} | self._known
        by_kind: dict[tuple[Board, int | None], list[PastGame]] = {}
        for path, game in in_order.items():
            if path in paths and game.moves:
                by_kind.setdefault(self._kind(game), []).append(game)
        for (board, goal), games in by_kind.items():
            if goal and not board.allows_goal(goal):
                continue
            if advisor := await self._advisor_line.wait_for_advisor(board, goal):
                async for game in judge_past_games(games, advisor, self.warn):
                    self._take_in([game])

    def _take_in(self, games: Iterable[PastGame]) -> None:
        """Listing goes through every game, so it is done at a pace and not for each new one."""
        self._known |= {game.path: game for game in games}
        if not self._next_listing:
            self._next_listing = self.set_timer(self._pace.seconds_left or 0.01, self._list_games)

    def _list_games(self) -> None:
        """The selection stays on its game, unless it is on the top row."""
        if self._next_listing:
            self._next_listing.stop()
        self._next_listing, row = None, self._list.selected
        selected = self._selected.path if row else None
        with self._pace.timing():
            in_order = text.in_order(self._known.values(), self._order)
            self._by_filter = games_by_filter(in_order, self._own_goal)
            if self._filter not in self._by_filter:
                self._filter = YOURS
            self.games, self._series_by_kind = self._by_filter[self._filter], {}
            self._listed_goals = {goal for one in self.games if (goal := self._own_goal(one.path))}
            found = (index for index, game in enumerate(self.games) if game.path == selected)
            self._select(next(found, row))

    @property
    def _selected(self) -> PastGame:
        return self.games[self._list.selected]

    def _select(self, row: int) -> None:
        row = max(min(row, len(self.games) - 1), 0)
        self._list.show(len(self.games), row)
        series = self._series_of(self._selected) if self.games else Series([], self._filter)
        if series is not self._series:
            self._series = series
            self._verdict_pane.show(series.games)
        self._chart.show(Plot(series.skills, {}, series.point_of(row)))
        self.refresh_bindings()
        self.redraw_text()

    def _series_of(self, game: PastGame) -> Series:
        if (kind := self._kind(game)) not in self._series_by_kind:
            alike = [(row, one) for row, one in enumerate(self.games) if self._kind(one) == kind]
            self._series_by_kind[kind] = Series(alike, self._filter)
        return self._series_by_kind[kind]

    def _header(self, width: int) -> list[Text]:
        palette, facts = self.palette, [format_count(len(self.games), "game")]
        if self._filter != YOURS:
            facts.append(self._filter)
        if self._order != NEWEST:
            facts.append(f"by {self._order}")
        if self.goal:
            facts.append(f"judged for {goal_name(self.goal)}")
        left = Text.assemble(("Your games  ", f"bold {palette.accent}"), " · ".join(facts))
        right = Text(self._activity, palette.muted)
        if not self._activity and self._filter == YOURS and BY_AUTOPLAY in self._by_filter:
            hidden = f"{len(self._by_filter[BY_AUTOPLAY]):,} more {BY_AUTOPLAY}"
            right = button(palette, "f", hidden, "filter")
        return [spread(left, right, width)]

    def _trend(self, width: int) -> list[Text]:
        if not self._series.skills:
            return []
        return [text.trend(*self._kind(self._selected), self._series, self.palette, width)]

    def _heading(self, width: int) -> Text:
        if self.games or self._activity:
            return text.heading(text.columns_for(width, self._listed_goals))
        whose = " of your own" if self._known else ""
        return Text(f"No saved games{whose} yet. Play one, or paste a replay here.")

    def _row(self, row: int, width: int) -> Text:
        game, columns = self.games[row], text.columns_for(width, self._listed_goals)
        cells = dict.fromkeys(columns, "…" if self._activity else NO_VALUE)
        cells |= text.figures(game, self._own_goal(game.path), self._goal_of(game.path))
        return text.row(game, cells, columns, self.palette)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "play_on":
            return bool(self.games) and not self._selected.is_finished
        if action == "filter":
            return len(self._by_filter) > 1
        return bool(self.games) or action not in ("open", "sort", "delete")

    def on_row_list_picked(self, event: RowList.Picked) -> None:
        if event.is_click and event.row == self._list.selected:
            self.action_open()
        self._select(event.row)

    def on_chart_picked(self, event: Chart.Picked) -> None:
        self._select(self._series.rows[event.index])

    def action_step(self, rows: int) -> None:
        self._select(self._list.selected + rows)

    def action_open(self) -> None:
        self.open_file(str(self._selected.path))

    def action_play_on(self) -> None:
        self.navigate(ResumeGame(self._selected.path))

    def action_drill(self) -> None:
        self.navigate(OpenDrill(*(self._kind(self._selected) if self.games else (None, self.goal))))

    def action_filter(self) -> None:
        names = list(self._by_filter)
        self._filter = names[(names.index(self._filter) + 1) % len(names)]
        self._list.selected = 0
        self._list_games()

    def action_sort(self) -> None:
        names = list(ORDERS)
        self._order = names[(names.index(self._order) + 1) % len(names)]
        self._list.selected = 0
        self._list_games()

    def action_delete(self) -> None:
        game = self._selected
        details = text.about_deleting(game)
        self.navigate(OpenConfirm("Delete this game?", details, lambda: self._delete(game.path)))

    def _delete(self, path: Path) -> None:
        try:
            delete_game(path)
        except InputError as error:
            self.warn(f"Cannot delete this game: {error}.")
        else:
            forget_reviews(path)
            self._known.pop(path, None)
            self._list_games()
            self._reload()

    def action_import(self) -> None:
        self.navigate(OpenPrompt("A file, a folder, or a pasted replay", self.open_text))
