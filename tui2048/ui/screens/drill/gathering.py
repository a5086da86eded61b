"""Collects the cards for a drill."""

import time
from collections.abc import Callable
from contextlib import aclosing

from tui2048.review.cards import Card, cards_from, merged
from tui2048.solver.advice.advice import Advisor
from tui2048.training.progress import Progress
from tui2048.ui.navigation import OpenDrill
from tui2048.ui.services.advice_feed import review_in_background
from tui2048.ui.services.history import History, follow_history

_JUDGING_SECONDS = 3
"""Seconds spent on games not judged yet, so that a long history does not delay the drill."""


async def gather_cards(
    request: OpenDrill,
    advisor: Advisor,
    progress: Progress,
    show: Callable[[str], None],
    warn: Callable[[str], None],
) -> list[Card]:
    if not (request.cards or request.records):
        show("Looking for your costliest positions…")
        history = History(advisor.board, advisor.goal)
        deadline = time.monotonic() + _JUDGING_SECONDS
        async with aclosing(follow_history(history, advisor, warn)) as steps:
            async for _ in steps:
                if time.monotonic() > deadline and history.cards(progress):
                    break
        return history.cards(progress)
    cards = list(request.cards)
    for number, record in enumerate(request.records, 1):
        show(f"Judging game {number} of {len(request.records)}…")
        cards += cards_from(await review_in_background(record, advisor))
    return merged(cards, progress.cards.values())
