"""The file that keeps all progress in training (see docs/training.md)."""

import json
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.locations import data_dir
from tui2048.formats.positions import parse_position
from tui2048.review.cards import Card, Origin
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.source import Source
from tui2048.storage.documents import (
    MALFORMED,
    UnreadableFileError,
    fields_of,
    parse_json,
    read_data,
    write_data,
    write_lock,
)
from tui2048.training.progress import Standing, TrainingProgress
from tui2048.training.rating import Rating

VERSION = 2

_CARD_COUNTS = ("level", "answers", "misses", "due")
_STANDING_COUNTS = ("answers", "solved", "streak", "best_streak")
_MOST_RATING = 10_000
_AS_WRITTEN = re.compile(r"(?:[0-9]{1,5}[,/]){3,11}[0-9]{1,5}")


def progress_path() -> Path:
    return data_dir() / "drill.json"


class _Contents(NamedTuple):
    """The file's bytes, what they mean, and each card's line."""

    data: bytes | None
    progress: TrainingProgress
    lines: dict[int, bytes]
    """By the `id` of a card, which `progress` keeps alive. Hashing every card would be slow."""


class ProgressFile:
    """Remembers the file, so that a change need not parse and format thousands of cards again.

    Its methods raise Tui2048Error or OSError.
    """

    def __init__(self) -> None:
        self._known = _Contents(None, TrainingProgress(), {})

    def load(self) -> TrainingProgress:
        """Safe in any thread. Slow only the first time, or after someone else's change."""
        return self._read().progress.copy()

    def update(self, change: Callable[[TrainingProgress], None]) -> TrainingProgress:
        """Change what is stored now, whoever stored it. Never replaces what it cannot read."""
        path = progress_path()
        with write_lock(path.with_suffix(".lock"), timeout=2):
            known = self._read()
            progress = known.progress.copy()
            change(progress)
            lines = _card_lines(progress, known.lines)
            data = _document(progress, lines)
            write_data(path, data)
        self._known = _Contents(data, progress, lines)
        return progress.copy()

    def _read(self) -> _Contents:
        known, path = self._known, progress_path()
        try:
            if (data := read_data(path)) != known.data:
                progress = TrainingProgress() if data is None else _parse(path, data)
                known = self._known = _Contents(data, progress, _card_lines(progress, {}))
        except UnreadableFileError as error:
            raise Tui2048Error(f"{error}; mend it, or remove it to start afresh") from None
        return known


def load_progress() -> TrainingProgress:
    """The stored progress. Raises Tui2048Error or OSError."""
    return ProgressFile().load()


def card_to_json(card: Card) -> dict[str, object]:
    return {
        "position": str(card.position),
        "goal": card.goal,
        "origin": card.origin,
        "cost": card.cost.number if card.cost else None,
        "source": card.cost.source if card.cost else None,
        **{name: getattr(card, name) for name in _CARD_COUNTS},
    }


def card_from_json(fields: Any, unstated: Source | None = None) -> Card:
    """Version 1 states no source. Unless one is given, only a small board's cost is exact."""
    position, goal = _position_from(fields["position"]), fields["goal"]
    if goal is not None and not position.board.allows_goal(goal):
        raise ValueError("a goal is out of range")
    cost = None
    if fields["cost"] is not None:
        unstated = unstated or (Source.EXACT if position.board.is_small else Source.ESTIMATE)
        cost = Value.difference(float(fields["cost"]), unstated)
        cost = Value(cost.number, Source(fields.get("source", cost.source)))
        if not math.isfinite(cost.number):
            raise ValueError("a cost is out of range")
    origin = Origin(fields.get("origin", Origin.GAME))
    return Card(position, goal, cost, origin=origin, **_counts(fields, _CARD_COUNTS))


def _position_from(text: str) -> Position:
    """Many times quicker than `parse_position`, for the notation that this file is written in."""
    if _AS_WRITTEN.fullmatch(text):
        widths = {row.count(",") + 1 for row in text.split("/")}
        if "/" in text and len(widths) == 1:
            position = Position(tuple(map(int, text.replace("/", ",").split(","))), widths.pop())
            position.check()
            return position
    return parse_position(text)


def _card_lines(progress: TrainingProgress, known: dict[int, bytes]) -> dict[int, bytes]:
    return {
        id(card): known.get(id(card)) or json.dumps(card_to_json(card)).encode()
        for card in progress.cards.values()
    }


def _document(progress: TrainingProgress, lines: dict[int, bytes]) -> bytes:
    standings = {str(board): _standing_to_json(one) for board, one in progress.standings.items()}
    head = f'{{"version": {VERSION},\n"puzzles": {json.dumps(standings)},\n"cards": [\n'
    return b"".join((head.encode(), b",\n".join(lines.values()), b"\n]}\n"))


def _parse(path: Path, data: bytes) -> TrainingProgress:
    fields, progress = fields_of(path, parse_json(path, data), VERSION), TrainingProgress()
    part = "its cards"
    try:
        for number, stored in enumerate(fields["cards"], 1):
            part = f"card {number}"
            card = card_from_json(stored)
            progress.cards[card.key] = card
        part = "its puzzles"
        for name, standing in fields.get("puzzles", {}).items():
            progress.standings[Board.parse(name)] = _standing_from_json(standing)
    except MALFORMED:
        raise UnreadableFileError(f"{path} is damaged ({part} cannot be read)") from None
    return progress


def _standing_to_json(standing: Standing) -> dict[str, object]:
    return {
        "rating": standing.rating.points,
        "deviation": standing.rating.deviation,
        **{name: getattr(standing, name) for name in _STANDING_COUNTS},
        "recent": list(map(str, standing.recent)),
    }


def _standing_from_json(fields: Any) -> Standing:
    rating = Rating(float(fields["rating"]), float(fields["deviation"]))
    if not (abs(rating.points) < _MOST_RATING and 1 <= rating.deviation < _MOST_RATING):
        raise ValueError("a rating is out of range")
    recent = tuple(map(_position_from, fields["recent"]))
    return Standing(rating, recent=recent, **_counts(fields, _STANDING_COUNTS))


def _counts(fields: Any, names: tuple[str, ...]) -> dict[str, int]:
    counts = {name: int(fields[name]) for name in names}
    if not all(0 <= count < 2**40 for count in counts.values()):
        raise ValueError("a count is out of range")
    return counts
