"""Fixed workloads with pinned results. A change that is not meant to alter play leaves them alone.

A commit that changes one of them says why.
"""

import hashlib

import pytest

from tui2048.db.tables.layout import KEYS, MOVES, VALUES


def digest(table):
    content = b"".join((table.folder / name).read_bytes() for name in (KEYS, VALUES, MOVES))
    return hashlib.sha256(content).hexdigest()[:16]


def test_the_4x2_table(shelf):
    assert digest(shelf("4x2")) == "c01b4c4cf989805d"


def test_a_small_4x3_corridor(shelf):
    assert digest(shelf("4x3", budget=8_000_000)) == "ed98b5e4fc93ec0f"


@pytest.mark.parametrize(
    ("seed", "score", "adjusted_score"), [(1, 36008, 50371), (2, 36124, 50566), (3, 35588, 46206)]
)
def test_a_4x3_game_by_the_estimator(run, seed, score, adjusted_score):
    """The score pins the moves, and the luck-adjusted score pins the values too."""
    game = run(f"simulate --board 4x3 --games 1 --json --seed {seed}").json
    assert (game["mean"], round(game["adjusted_mean"])) == (score, adjusted_score)
