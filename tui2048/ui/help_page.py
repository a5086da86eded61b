"""A screen's help as data, and the terms that several screens explain."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class HelpPage:
    """A screen's help. Its keys are listed too: every binding that has a tooltip."""

    title: str
    summary: str = ""
    terms: tuple[tuple[str, str], ...] = ()
    """Words on the screen, and what they mean."""


VALUE_TERMS = (
    (
        "value",
        "The points that a move will still bring on average, if every later move is the best "
        "one. With a goal, the chance of making that tile.",
    ),
    ("regret", "What a move cost you: the best move's value minus its own. 0 is perfect play."),
    (
        "luck",
        "What the new tiles gave or took, compared with an average tile. Your final score is "
        "the score expected at the start, plus luck, minus regret.",
    ),
    (
        "grades",
        "By the share of the best value that a move keeps: best; good from 99.9%; inaccuracy "
        "from 99%; mistake from 90%; blunder below that. An estimate gets the benefit of the "
        "doubt.",
    ),
    ("exact", "The number comes from a complete solution of the board."),
    ("proven", "This is the true best move, even if another move's value is an estimate."),
    ("≥ bound", "From a partial table: the truth is at least this."),
    ("≈ estimate", "An educated guess, where no table holds the position. It can be wrong."),
)

VERDICT_TERMS = (
    (
        "skill",
        "How well you played, from 0 for random moves to 100 for the best. It comes from regret "
        "and not from the score. One game tells it roughly, and many tell it well.",
    ),
    ("level", "The mean score that this skill would earn."),
    (
        "accuracy",
        "The played move's value over the best one's, multiplied over all moves. It falls as "
        "a game goes on, so compare games by skill.",
    ),
    ("weakest phase", "The tile that you were building when most of the regret arose."),
)

TRAINING_TERMS = (
    ("phase", "A part of the game, named by the tile being built."),
    (
        "rating",
        "It rises with each puzzle that you solve, the more the harder it is, and falls with each "
        "miss. It has a ? until it settles. A puzzle's difficulty comes from a model.",
    ),
    ("streak", "Puzzles solved in a row."),
    (
        "due",
        "A position that you miss in the drill returns in the same round and again tomorrow. One "
        "that you know stays away for longer each time.",
    ),
)
