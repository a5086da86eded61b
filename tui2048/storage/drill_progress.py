"""The file that keeps drill progress (see docs/reviewing.md)."""

import math
from pathlib import Path
from typing import Any

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.locations import data_dir
from tui2048.formats.positions import parse_position
from tui2048.review.cards import Card
from tui2048.storage.documents import (
    MALFORMED,
    UnreadableFileError,
    read_document,
    write_document,
    write_lock,
)

VERSION = 1

_COUNTS = ("level", "answers", "misses", "due")


def progress_path() -> Path:
    return data_dir() / "drill.json"


def load_progress() -> list[Card]:
    """Every card that was ever answered. Raises Tui2048Error or OSError."""
    path = progress_path()
    if not path.exists():
        return []
    try:
        return [card_from_json(fields) for fields in read_document(path, VERSION)["cards"]]
    except UnreadableFileError as error:
        problem = str(error)
    except MALFORMED:
        problem = f"{path} is damaged"
    raise Tui2048Error(f"{problem}; mend it, or remove it to start afresh")


def store_progress(card: Card) -> None:
    """Keeps what other instances stored, and never replaces a file that it cannot read."""
    path = progress_path()
    with write_lock(path.with_suffix(".lock"), timeout=2):
        cards = {stored.key: stored for stored in load_progress()}
        cards[card.key] = card
        write_document(path, VERSION, {"cards": list(map(card_to_json, cards.values()))})


def card_to_json(card: Card) -> dict[str, object]:
    counts = {name: getattr(card, name) for name in _COUNTS}
    return {"position": str(card.position), "goal": card.goal, "cost": card.cost, **counts}


def card_from_json(fields: Any) -> Card:
    counts = {name: int(fields[name]) for name in _COUNTS}
    goal, cost = fields["goal"], float(fields["cost"])
    if not (math.isfinite(cost) and all(0 <= count < 2**40 for count in counts.values())):
        raise ValueError("a card's figure is out of range")
    return Card(parse_position(fields["position"]), goal and int(goal), cost, **counts)
