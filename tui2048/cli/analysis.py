"""The work of `analyze`: reviews each file, and prints as it goes."""

import argparse
import functools
import json
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from tui2048.cli.advisors import board_and_goal, ready_advisor
from tui2048.cli.exact import batches_of, check_exact, print_forecast, sweep_for
from tui2048.cli.output import print_csv, print_json, report_error
from tui2048.cli.status_line import ProgressLine, write_status
from tui2048.cli.why import Explainer
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.formats.files import (
    FoundGame,
    display_name,
    files_named,
    games_by_file,
    is_folder,
    names_given,
    read_each,
)
from tui2048.game.record import Record
from tui2048.review.reports import data_report, html_report, text_report, wording
from tui2048.review.review import Review, review_game
from tui2048.review.summary import Summary, player_verdicts
from tui2048.review.why.explanation import Explained


class _Game(NamedTuple):
    found: FoundGame
    record: Record
    share_before: float
    share: float
    """Its share of the whole batch, for showing progress."""


def analyze(options: argparse.Namespace) -> int:
    if options.html is not None:
        _check_page_path(Path(options.html))
    # Refuse these once, not for each file.
    _, goal = board_and_goal(None, options.goal, options.table)
    if options.points and goal is not None:
        raise InputError("--points judges by points, so it cannot go with a goal")
    check_exact(options)
    if options.verdict and (options.why or options.html is not None):
        raise InputError("--verdict prints the verdict alone, so it cannot go with --why or --html")
    batch = _Batch(options)
    names = names_given(options.files)
    files = files_named(names, batch.fail)
    by_file: Iterable[list[FoundGame]] = games_by_file(files, batch.fail)
    is_batch = len(names) > 1 or is_folder(names[0])
    if not is_batch:
        by_file = list(by_file)
        is_batch = _needs_a_table(by_file[0], options)
    if options.why and (options.csv or (is_batch and not options.json)):
        raise InputError("a table of games or moves has no room for --why; add --json")
    games: Iterable[_Game] = batch.read(by_file, len(files))
    if options.exact:
        games = list(games)
        sweeps = batches_of(
            (position, batch.goal_for(game.record))
            for game in games
            for position in game.record.positions()
        )
        if options.dry_run:
            print_forecast(sweeps, options, options.json)
            return batch.status
        sweep_for(sweeps, options)
    reviews = batch.reviews(
        games, names_gaps=is_batch or options.verdict or options.json or options.csv
    )
    if options.verdict:
        _report_verdicts([review.summary for _, review in reviews], options)
    elif is_batch:
        _report_batch(reviews, batch, options)
    else:
        for index, (game, review) in enumerate(reviews):
            print(end="\n" if index else "")
            is_shown = options.html is not None or not options.csv
            _report_game(game, review, batch.explained(review) if is_shown else {}, options)
    return batch.status


def _needs_a_table(games: list[FoundGame], options: argparse.Namespace) -> bool:
    """Whether one file is a batch. Plain text has room for a report on each stretch of a game."""
    is_plain = not (options.json or options.csv or options.html is not None)
    return len(games) > 1 and not (is_plain and games[-1].part.gap)


def _report_game(
    game: FoundGame, review: Review, why: Explained, options: argparse.Namespace
) -> None:
    if options.html is not None:
        # The page is for sharing, so it leaves out the file's folder.
        page = html_report.game_page(game.short_title, review, why)
        _write_page(options.html, page)
    if options.json:
        print_json(data_report.game_document(game.name, review, why))
    elif options.csv:
        print_csv(data_report.MOVE_COLUMNS, data_report.move_rows(review))
        if review.summary.is_unjudged:  # The rows have no place to say so.
            report_error(f"{display_name(game.name)}: {wording.why_unjudged(review)}")
    else:
        print(text_report.game_report(game.title, review, why))


def _report_batch(
    reviews: Iterable[tuple[FoundGame, Review]], batch: "_Batch", options: argparse.Namespace
) -> None:
    games: list[tuple[str, Summary]] = []
    if options.json:
        print(end="[")
    for found, review in reviews:
        name = found.name
        if options.json:  # Game by game, so that memory does not grow with the batch.
            why = batch.explained(review) if options.why else None
            document = json.dumps(data_report.game_document(name, review, why), allow_nan=False)
            print(",\n" if games else "", document, sep="", end="")
        games.append((name, review.summary))
    labelled = _without_common_folder(games)
    if options.html is not None and games:
        _write_page(options.html, html_report.batch_page(labelled))
    if options.json:
        print("]")
    elif options.csv:
        print_csv(data_report.GAME_COLUMNS, (data_report.game_row(*game) for game in games))
    elif games:
        print(text_report.batch_report(labelled))


def _report_verdicts(games: list[Summary], options: argparse.Namespace) -> None:
    verdicts = player_verdicts(games)
    if options.json:
        print_json(list(map(data_report.player_document, verdicts)))
    elif options.csv:
        print_csv(data_report.PLAYER_COLUMNS, map(data_report.player_row, verdicts))
    elif verdicts:
        print(text_report.verdict_report(verdicts))


def _without_common_folder(games: list[tuple[str, Summary]]) -> list[tuple[str, Summary]]:
    """Each drive has a common folder of its own, and so have the relative paths."""
    paths = [Path(display_name(name)) for name, _ in games]
    folders: dict[str, Path] = {}
    for path in paths:
        folder = folders.get(path.anchor, path.parent)
        folders[path.anchor] = next(one for one in path.parents if folder.is_relative_to(one))
    labels = [str(path.relative_to(folders[path.anchor])) for path in paths]
    if len(set(labels)) < len(set(paths)):  # Only their drives tell two games apart.
        labels = [
            str(Path(path.anchor, "…", label)) if path.anchor else label
            for path, label in zip(paths, labels, strict=True)
        ]
    return [(label, game) for label, (_, game) in zip(labels, games, strict=True)]


def _check_page_path(path: Path) -> None:
    """Raise InputError unless the page can safely be written to this path.

    `analyze --html *.vrs` is an easy mistake, and must not overwrite the first game.
    """
    if path.is_dir():
        raise InputError(f"--html needs a file's name, and {path} is a folder")
    if not path.parent.is_dir():
        raise InputError(f"--html: there is no folder {path.parent}")
    if path.is_file() and path.suffix.lower() not in (".html", ".htm"):
        with path.open("rb") as file:
            if file.read(15) not in (b"", b"<!doctype html>"):
                raise InputError(f"--html would overwrite {path}, which is not a web page")


def _write_page(name: str, page: str) -> None:
    Path(name).write_text(page, encoding="utf-8")


class _Batch:
    """Reviews files one by one. A bad one is reported and sets the status; the rest still run."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.status = 0
        self._goal: int | None = options.goal
        self._uses_own_goals = options.goal is None and options.table is None and not options.points
        self._advisor = functools.cache(
            functools.partial(ready_advisor, table=options.table, exact=options.exact)
        )
        self._explainer = Explainer(options)
        self._progress = _Progress()

    def goal_for(self, record: Record) -> int | None:
        return record.goal if self._uses_own_goals else self._goal

    def read(self, by_file: Iterable[list[FoundGame]], file_count: int) -> Iterator[_Game]:
        for files_before, games in enumerate(by_file):
            share = 1 / file_count / max(len(games), 1)
            for index, (found, record) in enumerate(read_each(games, self.fail)):
                yield _Game(found, record, files_before / file_count + index * share, share)

    def reviews(
        self, games: Iterable[_Game], names_gaps: bool
    ) -> Iterator[tuple[FoundGame, Review]]:
        """`names_gaps` is for output that has no title in which to name them."""
        for game in games:
            if names_gaps and game.found.part.gap:
                report_error(game.found.title)
            try:
                yield game.found, self._review(game)
            except Tui2048Error as error:
                self.fail(error, f"{display_name(game.found.name)}: ")

    def explained(self, review: Review) -> Explained:
        return self._explainer.costliest(self._advisor(review.board, review.goal), review)

    def _review(self, game: _Game) -> Review:
        _, record, share_before, share = game
        goal = self.goal_for(record)
        if goal is not None:
            record.start.board.check_goal(goal)
        advisor = self._advisor(record.start.board, goal)
        review = review_game(
            record, advisor, lambda fraction: self._progress.show(share_before + fraction * share)
        )
        self._progress.clear()
        return review

    def fail(self, error: Tui2048Error, prefix: str = "") -> None:
        self._progress.clear()
        report_error(f"{prefix}{error}")
        self.status = max(self.status, 2 if isinstance(error, InputError) else 1)


class _Progress:
    """Shows the fraction done on standard error, once the work has taken a second."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._line = ProgressLine()
        self._next_update: float | None = None

    def show(self, fraction: float) -> None:
        now = time.monotonic()
        if self._next_update is None:
            self._next_update = now + 1
        if now < self._next_update:
            return
        text = f"analysing: {fraction:.0%}"
        if self._is_terminal:
            self._line.show(text)
        else:
            self._next_update = now + 2
            write_status(f"{text}\n")

    def clear(self) -> None:
        self._line.clear()
