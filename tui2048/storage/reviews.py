"""Saved games with what their reviews found, cached so that a long list opens at once."""

import contextlib
import dataclasses
import glob
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from tui2048.db.support.locations import cache_dir
from tui2048.formats.decoding import decode_text
from tui2048.formats.files import errors_naming, read_bytes, read_game
from tui2048.formats.saved_game import parse_saved_game
from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.review.cards import Card, cards_from
from tui2048.review.review import review_game
from tui2048.review.summary import Summary
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board
from tui2048.storage.documents import (
    MALFORMED,
    NewerFileError,
    UnreadableFileError,
    read_document,
    write_document,
    write_lock,
)
from tui2048.storage.drill_progress import card_from_json, card_to_json
from tui2048.storage.summary_json import summary_from_json, summary_to_json
from tui2048.version import __version__

VERSION = 1
_EDITION = 11
"""Raise it when what is cached changes within a release, as it does with a new yardstick."""
_SIGNS_OF_A_PLAYER = {Aid.UNDO, Aid.IMPORTED}


@dataclass(frozen=True, slots=True)
class PastGame:
    """A saved game, as lists of games and training see it."""

    path: Path
    digest: str
    started: datetime
    aids: frozenset[Aid]
    board: Board
    moves: int
    score: int
    is_finished: bool
    is_timed: bool
    """Whether any move has a thinking time, as one made by hand has."""
    summary: Summary | None = None
    """What its review found. None until the game is judged."""
    cards: tuple[Card, ...] = ()
    """Its costliest positions, for the drill."""
    stamp: str | None = None
    """Identifies the advisor that judged the game: see `advisor_stamp`."""
    skill: Value | None = dataclasses.field(init=False)
    """The verdict's, worked out once, because a list asks for every game's again and again."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "skill", self.summary and self.summary.verdict.skill)

    @property
    def is_by_autoplay(self) -> bool:
        """Whether autoplay moved, and there is no sign that a player did."""
        return Aid.AUTOPLAY in self.aids and not (self.is_timed or self.aids & _SIGNS_OF_A_PLAYER)


def load_past_game(path: Path, goal: int | None = None) -> PastGame:
    """A saved game, with its cached review if it has not changed. Raises InputError."""
    data = read_bytes(str(path))
    digest = hashlib.sha256(data).hexdigest()
    with contextlib.suppress(UnreadableFileError, NewerFileError, *MALFORMED):
        cached = read_document(_cache_path(path, goal), VERSION)
        if cached["digest"] == digest:
            return _from_json(path, goal, cached)
    with errors_naming(str(path)):
        saved = parse_saved_game(decode_text(data))
        game = Game.from_record(saved.record)
    return PastGame(
        path=path,
        digest=digest,
        started=saved.started,
        aids=saved.aids,
        board=game.start.board,
        moves=len(game.steps),
        score=game.score,
        is_finished=game.is_over,
        is_timed=any(time_ms is not None for time_ms in saved.record.times_ms),
    )


def advisor_stamp(advisor: Advisor) -> str:
    """Changes with anything that can change a review: a release, or what the advisor has stored."""
    return f"{__version__} {_EDITION} {advisor.fingerprint}"


def review_past_game(
    game: PastGame, advisor: Advisor, progress: Callable[[float], None]
) -> PastGame:
    """The game as this advisor judges it, which is cached if that is possible."""
    review = review_game(read_game(str(game.path)), advisor, progress)
    stamp = advisor_stamp(advisor)  # Only now, since it may have passed over a damaged table.
    judged = dataclasses.replace(
        game, summary=review.summary, cards=cards_from(review), stamp=stamp
    )
    path = _cache_path(game.path, advisor.goal)
    with contextlib.suppress(OSError, NewerFileError), write_lock(cache_dir() / "reviews.lock"):
        with contextlib.suppress(UnreadableFileError):
            read_document(path, VERSION)  # Raises for a newer file, which must not be replaced.
        write_document(path, VERSION, _to_json(judged, review.summary))
    return judged


def forget_reviews(game: Path) -> None:
    """Remove what is cached about a game, for every goal."""
    with contextlib.suppress(OSError):
        for path in (cache_dir() / "reviews").glob(f"{glob.escape(game.stem)}.*.json"):
            path.unlink()


def _cache_path(game: Path, goal: int | None) -> Path:
    return cache_dir() / "reviews" / f"{game.stem}.{goal or 'points'}.json"


def _to_json(game: PastGame, summary: Summary) -> dict[str, object]:
    return {
        "digest": game.digest,
        "started": game.started.isoformat(),
        "marks": sorted(game.aids),
        "timed": game.is_timed,
        "stamp": game.stamp,
        "cards": list(map(card_to_json, game.cards)),
        **summary_to_json(summary),
    }


def _from_json(path: Path, goal: int | None, fields: Any) -> PastGame:
    summary = summary_from_json(fields, goal)
    return PastGame(
        path=path,
        digest=fields["digest"],
        started=datetime.fromisoformat(fields["started"]).astimezone(),
        aids=frozenset(map(Aid, fields["marks"])),
        board=summary.board,
        moves=summary.move_count,
        score=summary.score,
        is_finished=summary.is_finished,
        is_timed=bool(fields.get("timed")),
        summary=summary,
        cards=tuple(card_from_json(card, summary.totals.source) for card in fields["cards"]),
        stamp=str(fields["stamp"]),  # The first release stored a number, which equals no stamp.
    )
