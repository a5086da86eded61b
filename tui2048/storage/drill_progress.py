"""The file that keeps all progress in training (see docs/training.md)."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.locations import data_dir
from tui2048.formats.positions import parse_position
from tui2048.review.cards import Card, Origin
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage.documents import (
    MALFORMED,
    UnreadableFileError,
    read_document,
    write_document,
    write_lock,
)
from tui2048.training.progress import Standing, TrainingProgress
from tui2048.training.rating import Rating

VERSION = 2

_CARD_COUNTS = ("level", "answers", "misses", "due")
_STANDING_COUNTS = ("answers", "solved", "streak", "best_streak")
_MOST_RATING = 10_000


def progress_path() -> Path:
    return data_dir() / "drill.json"


def load_progress() -> TrainingProgress:
    """The stored progress. Raises Tui2048Error or OSError."""
    path = progress_path()
    if not path.exists():
        return TrainingProgress()
    try:
        return _from_json(read_document(path, VERSION))
    except UnreadableFileError as error:
        problem = str(error)
    except MALFORMED:
        problem = f"{path} is damaged"
    raise Tui2048Error(f"{problem}; mend it, or remove it to start afresh")


def update_progress(change: Callable[[TrainingProgress], None]) -> TrainingProgress:
    """Change what is stored now, whoever stored it. Never replaces a file that it cannot read."""
    path = progress_path()
    with write_lock(path.with_suffix(".lock"), timeout=2):
        progress = load_progress()
        change(progress)
        write_document(path, VERSION, _to_json(progress))
    return progress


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
    position, goal = parse_position(fields["position"]), fields["goal"]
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


def _to_json(progress: TrainingProgress) -> dict[str, object]:
    standings = progress.standings.items()
    return {
        "cards": list(map(card_to_json, progress.cards.values())),
        "puzzles": {str(board): _standing_to_json(standing) for board, standing in standings},
    }


def _from_json(fields: Any) -> TrainingProgress:
    standings = fields.get("puzzles", {}).items()
    return TrainingProgress(
        {card.key: card for card in map(card_from_json, fields["cards"])},
        {Board.parse(name): _standing_from_json(standing) for name, standing in standings},
    )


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
    recent = tuple(map(parse_position, fields["recent"]))
    return Standing(rating, recent=recent, **_counts(fields, _STANDING_COUNTS))


def _counts(fields: Any, names: tuple[str, ...]) -> dict[str, int]:
    counts = {name: int(fields[name]) for name in names}
    if not all(0 <= count < 2**40 for count in counts.values()):
        raise ValueError("a count is out of range")
    return counts
