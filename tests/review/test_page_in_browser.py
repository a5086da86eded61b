"""The web page in Chromium: its layout on a phone and on a desktop, and its script."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.games import played_game
from tests.review.advisors import BOARD, exact, labelled
from tui2048.formats.positions import parse_position
from tui2048.game.game import Game
from tui2048.review.reports import html_report
from tui2048.review.review import review_game
from tui2048.review.why.explain import explain
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --hide-scrollbars --window-size=1100,760"
)
GAME = played_game(BOARD, 2, exact(), sloppiness=0.15)
REVIEW = review_game(GAME, exact())

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on PATH")


def page(record, advisor):
    review = review_game(record, advisor)
    why = {
        move.number: explain(advisor, move.position, only=move.played)
        for move in review.worst_moves(2)
    }
    return html_report.game_page("game", review, why)


def pages():
    """The widest figures are those of goals, and of estimates on 4x3."""
    late = Game(parse_position("2048,512,64,4/1024,256,64,2/4,4,2,0"), seed=1)
    while not late.is_over:
        late.play(late.legal_moves[-1])
    reviews = [review_game(GAME, advisor) for advisor in (exact(64), labelled(Source.ESTIMATE))]
    games = [("a-game-with-a-very-long-name-" * 2, review.summary) for review in reviews * 2]
    return {
        "points": page(GAME, exact()),
        "goal": page(GAME, exact(64)),
        "4x3": page(late.record, open_advisor(Board(4, 3))),
        "batch": html_report.batch_page(games),
    }


@pytest.fixture(scope="module")
def findings(tmp_path_factory):
    """Frames set the width, because a headless window cannot be as narrow as a phone."""
    folder = tmp_path_factory.mktemp("browser")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TUI2048_HOME", str(folder / "home"))
        frames = "".join(
            f'<iframe title="{name} at {width}" width="{width}" height="700" '
            f'srcdoc="{html.escape(source)}"></iframe>'
            for name, source in pages().items()
            for width in (375, 1000)
        )
    probe = Path(__file__).with_name("browser_probe.js").read_text(encoding="utf-8")
    file = folder / "frames.html"
    file.write_text(
        f'<!doctype html><meta charset="utf-8"><pre id="findings"></pre>{frames}'
        f"<script>{probe}</script>",
        encoding="utf-8",
    )
    command = [CHROMIUM, *FLAGS.split(), f"--user-data-dir={folder / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # Chromium refuses to run as root otherwise.
    result = subprocess.run(
        [*command, "--dump-dom", file.as_uri()], capture_output=True, encoding="utf-8", timeout=120
    )
    found = re.search('<pre id="findings">(.+?)</pre>', result.stdout)
    assert found, result.stderr
    return json.loads(html.unescape(found[1]))


def test_nothing_is_cut_off(findings):
    assert len(findings["cutOff"]) == 8
    assert {frame: cut for frame, cut in findings["cutOff"].items() if cut} == {}


def test_the_script_steps_through_the_game(findings):
    worst, second = (move.number for move in REVIEW.worst_moves(2))
    first_mistake = next(move.number for move in REVIEW.moves[1:] if move.is_mistake)
    numbers = {
        "open": worst,
        "forward": worst + 1,
        "leftKey": worst,
        "slideToStart": 1,
        "backFromStart": 1,
        "nextMistake": first_mistake,
        "chartEnd": len(REVIEW.moments),
        "secondCostliest": second,
        "openLine": second,
    }
    assert findings["walk"] == {
        action: {
            "title": "The end" if number == len(REVIEW.moments) else f"Move {number}",
            "tiles": list(REVIEW.moments[number - 1].position.tiles),
        }
        for action, number in numbers.items()
    }
