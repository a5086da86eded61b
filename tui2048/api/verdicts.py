"""The verdict on reviewed games."""

from collections.abc import Iterable

from tui2048.review.review import Review
from tui2048.review.verdict.verdict import Verdict


def verdict_of(reviews: Review | Iterable[Review]) -> Verdict:
    """The verdict on one game, or on several of one board and goal together."""
    verdicts = []
    for review in reviews if isinstance(reviews, Iterable) else [reviews]:
        if not isinstance(review, Review):
            raise TypeError(f"a verdict needs a Tablebase.review, not {type(review).__name__}")
        verdicts.append(review.verdict)
    return Verdict.combined(verdicts)
