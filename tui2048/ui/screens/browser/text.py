"""The list of games in words: its filters and orders, its columns and its chart's caption."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from rich.text import Text

from tui2048.game.aid import Aid
from tui2048.review.verdict.wording import (
    format_accuracy,
    format_level,
    format_skill,
    format_skill_value,
)
from tui2048.solver.advice.value import mean
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.reviews import PastGame
from tui2048.storage.saved_games import is_daily_path
from tui2048.text.phrases import format_board_and_goal, format_count
from tui2048.text.values import format_luck, format_regret, format_regret_per_move
from tui2048.ui.palette import Palette
from tui2048.ui.screens.browser.series import Series
from tui2048.ui.widgets.drawn import spread

YOURS = "yours"
"""The usual filter: every game but autoplay's."""
BY_AUTOPLAY = "by autoplay"
NEWEST = "date"
ORDERS: dict[str, Callable[[PastGame], float]] = {
    NEWEST: lambda game: 0,
    "skill": lambda game: game.skill.number if game.skill else -1,
    "score": lambda game: game.score,
}
"""What the list can be sorted by. The highest comes first, and of equals the newest."""


def in_order(games: Iterable[PastGame], order: str) -> list[PastGame]:
    return sorted(games, key=lambda game: (ORDERS[order](game), game.started), reverse=True)


def games_by_filter(
    games: Iterable[PastGame], own_goal: Callable[[Path], int | None]
) -> dict[str, list[PastGame]]:
    """YOURS, and each other filter that gives a different list with something in it."""
    passed: dict[str, list[PastGame]] = {YOURS: []}
    for game in games:
        for name in _filters_passed(game, own_goal(game.path)):
            passed.setdefault(name, []).append(game)
    yours = passed.pop(YOURS)
    by_autoplay = passed.pop(BY_AUTOPLAY, [])
    narrower = {name: some for name, some in sorted(passed.items()) if 0 < len(some) < len(yours)}
    return {YOURS: yours, **narrower} | ({BY_AUTOPLAY: by_autoplay} if by_autoplay else {})


def _filters_passed(game: PastGame, goal: int | None) -> list[str]:
    if game.is_by_autoplay:
        return [BY_AUTOPLAY]
    names = [YOURS, str(game.board)]
    if goal:
        names.append(f"goal {goal_name(goal)}")
    if not game.is_finished:
        names.append("unfinished")
    if is_daily_path(game.path):
        names.append("daily")
    return names + [str(aid) for aid in game.aids & {Aid.ALONG, Aid.IMPORTED, Aid.PLAYOUT}]


_COLUMN_WIDTHS = {
    "Board": 6,
    "Goal": 10,
    "Skill": 6,
    "Score": 8,
    "Moves": 6,
    "Luck": 11,
    "Regret": 10,
    "Per move": 9,
    "Accuracy": 9,
    "Level": 9,
}
_FIRST_TO_GO = ("Level", "Per move", "Accuracy", "Moves", "Luck", "Goal", "Regret")
_WIDTH_FOR_DATE_AND_NOTES = 27
_GAMES_PER_MEAN = 10


def columns_for(width: int, goals: Collection[int]) -> dict[str, int]:
    """The columns that fit, with their widths. `goals` are those of the games listed."""
    columns = dict(_COLUMN_WIDTHS)
    if goals:
        columns["Goal"] = max(columns["Goal"], *(1 + len(goal_name(goal)) for goal in goals))
    else:
        del columns["Goal"]
    for name in _FIRST_TO_GO:
        if sum(columns.values()) + _WIDTH_FOR_DATE_AND_NOTES > width:
            columns.pop(name, None)
    return columns


def heading(columns: dict[str, int]) -> Text:
    return Text("Started".ljust(16) + _line({name: name for name in columns}, columns))


def figures(game: PastGame, own_goal: int | None, judged_by: int | None) -> dict[str, str]:
    """A game's figures by column. Those that are not known are left out."""
    cells = {
        "Board": str(game.board),
        "Goal": goal_name(own_goal) if own_goal else "",
        "Score": f"{game.score:,}",
        "Moves": f"{game.moves:,}",
    }
    if game.summary and game.summary.totals.judged_moves:
        totals, verdict = game.summary.totals, game.summary.verdict
        cells["Luck"] = format_luck(totals.luck, judged_by)
        cells["Regret"] = format_regret(totals.regret, judged_by)
        cells["Per move"] = format_regret_per_move(totals.regret_per_move, judged_by)
        if verdict.games:
            cells["Skill"] = format_skill(verdict)
            cells["Accuracy"] = format_accuracy(verdict)
            cells["Level"] = format_level(verdict.level)
    return cells


def row(game: PastGame, cells: dict[str, str], columns: dict[str, int], palette: Palette) -> Text:
    notes: list[str] = sorted(game.aids)
    if not game.is_finished:
        notes.insert(0, "unfinished")
    if is_daily_path(game.path):
        notes.insert(0, "daily")
    return Text.assemble(
        f"{_started(game)}{_line(cells, columns)} ", (", ".join(notes), palette.muted)
    )


def trend(board: Board, goal: int | None, series: Series, palette: Palette, width: int) -> Text:
    """The chart's caption."""
    skills, source, muted = series.skills, series.source, palette.muted
    title = Text(f"Skill on {format_board_and_goal(board, goal)} · {source}", muted)
    count = min(len(skills) // 2, _GAMES_PER_MEAN)
    if not count:
        return title
    first, last = (format_skill_value(mean(part)) for part in (skills[:count], skills[-count:]))
    change = Text.assemble(
        (f"first {count}: ", muted), first, (f"  last {count}: ", muted), (last, "bold")
    )
    return spread(title, change, width)


def about_deleting(game: PastGame) -> str:
    return (
        f"{game.board}, started {_started(game)}\n"
        f"Score {game.score:,} after {format_count(game.moves, 'move')}\n\n"
        "It cannot be brought back."
    )


def _started(game: PastGame) -> str:
    return f"{game.started.astimezone():%Y-%m-%d %H:%M}"


def _line(cells: dict[str, str], columns: dict[str, int]) -> str:
    return "".join(f" {cells[name]}".rjust(size) for name, size in columns.items())
