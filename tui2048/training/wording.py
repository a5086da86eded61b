"""The words that the training screens share."""

from tui2048.review.cards import SECONDS_PER_DAY
from tui2048.training.rating import Rating


def format_rating(rating: Rating) -> str:
    """A provisional one has a question mark, as in chess."""
    return f"{rating.points:.0f}?" if rating.is_provisional else f"{rating.points:.0f}"


def when_due(due: int, now: int) -> str:
    days = round((due - now) / SECONDS_PER_DAY)
    if days < 1:
        return "today"
    return "tomorrow" if days == 1 else f"in {days} days"
