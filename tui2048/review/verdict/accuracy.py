"""The two measures that competitive players quote: goodness of fit, and the longest combo."""

import math

from tui2048.review.grades import Grade
from tui2048.review.review import Review


def accuracy(review: Review) -> float:
    """The product over judged moves of the played move's value over the best one's.

    The value is the goal's chance, or the expected final score. Points still to come would not
    do: a last move worth 0 in place of 4 would take a fine game's accuracy to 0.
    """
    shares = []
    for move in review.moves:
        best = review.moments[move.number - 1].expected
        if best and move.grade is not Grade.BEST:
            shares.append(max(1 - move.regret / best, 0.0))
    return math.prod(shares, start=1.0)


def longest_run(review: Review) -> int:
    """The most best moves in a row. A move that was not judged ends a run."""
    best_moves = {move.number for move in review.moves if move.grade is Grade.BEST}
    longest = run = 0
    for number in range(1, len(review.moments)):
        run = run + 1 if number in best_moves else 0
        longest = max(longest, run)
    return longest
