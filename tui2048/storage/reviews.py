"""Saved games with what their reviews found, cached so that a long list opens at once."""

import contextlib
import dataclasses
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from tui2048.db.support.locations import cache_dir
from tui2048.decoding import decode_text
from tui2048.formats.files import blaming, read_bytes, read_game
from tui2048.game.game import Game
from tui2048.review.cards import Card, cards_from
from tui2048.review.review import review_game
from tui2048.solver.advice.advice import Advisor, NoAdviceError
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source
from tui2048.storage.drill_progress import MALFORMED, card_from_json, card_to_json
from tui2048.storage.saved import Mark, parse_saved_game
from tui2048.storage.small_files import (
    NewerFileError,
    UnreadableFileError,
    read_document,
    write_document,
)

VERSION = 1


@dataclass(frozen=True, slots=True)
class Findings:
    stamp: float | None
    """Of the advisor that judged: see `advisor_stamp`."""
    source: Source
    total_regret: float
    total_luck: float
    cards: tuple[Card, ...]


@dataclass(frozen=True, slots=True)
class PastGame:
    path: Path
    digest: str
    started: datetime
    marks: frozenset[Mark]
    board: Board
    moves: int
    score: int
    is_finished: bool
    findings: Findings | None = None
    """None until the game is judged."""


def past_game(path: Path, goal: int | None = None) -> PastGame:
    """A saved game, with its cached findings if it has not changed. Raises InputError."""
    data = read_bytes(str(path))
    digest = hashlib.sha256(data).hexdigest()
    with contextlib.suppress(UnreadableFileError, NewerFileError, *MALFORMED):
        cached = read_document(_cache_path(path, goal), VERSION)
        if cached["digest"] == digest:
            return _from_json(path, cached)
    with blaming(str(path)):
        saved = parse_saved_game(decode_text(data))
        game = Game.from_record(saved.record)
    moves, board = len(game.steps), game.start.board
    return PastGame(
        path, digest, saved.started, saved.marks, board, moves, game.score, game.is_over
    )


def advisor_stamp(advisor: Advisor) -> float | None:
    """Changes when another table or estimator answers, which makes old findings stale."""
    try:
        return advisor.new_game_value()
    except NoAdviceError:
        return None


def judged(
    game: PastGame, advisor: Advisor, stamp: float | None, progress: Callable[[float], None]
) -> PastGame:
    """The game with findings from this advisor, which are cached if that is possible."""
    review = review_game(read_game(str(game.path)), advisor, progress)
    findings = Findings(
        stamp, review.source, review.total_regret, review.total_luck, cards_from(review)
    )
    path = _cache_path(game.path, advisor.goal)
    with contextlib.suppress(OSError, NewerFileError):
        with contextlib.suppress(UnreadableFileError):
            read_document(path, VERSION)  # Only to leave a newer one alone.
        write_document(path, VERSION, _to_json(game, findings))
    return dataclasses.replace(game, findings=findings)


def _cache_path(game: Path, goal: int | None) -> Path:
    return cache_dir() / "reviews" / f"{game.stem}.{goal or 'points'}.json"


def _to_json(game: PastGame, findings: Findings) -> dict[str, object]:
    return {
        "digest": game.digest,
        "started": game.started.isoformat(),
        "marks": sorted(game.marks),
        "board": str(game.board),
        "moves": game.moves,
        "score": game.score,
        "finished": game.is_finished,
        "stamp": findings.stamp,
        "source": findings.source,
        "total_regret": findings.total_regret,
        "total_luck": findings.total_luck,
        "cards": list(map(card_to_json, findings.cards)),
    }


def _from_json(path: Path, fields: Any) -> PastGame:
    findings = Findings(
        fields["stamp"],
        Source(fields["source"]),
        float(fields["total_regret"]),
        float(fields["total_luck"]),
        tuple(map(card_from_json, fields["cards"])),
    )
    return PastGame(
        path,
        fields["digest"],
        datetime.fromisoformat(fields["started"]).astimezone(),
        frozenset(map(Mark, fields["marks"])),
        Board.parse(fields["board"]),
        int(fields["moves"]),
        int(fields["score"]),
        bool(fields["finished"]),
        findings,
    )
