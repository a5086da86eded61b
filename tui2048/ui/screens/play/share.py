"""A finished game in a few lines of ASCII, to paste anywhere."""

from tui2048.game.aid import Aid
from tui2048.game.clock import elapsed_ms, is_timed
from tui2048.review.verdict.wording import band_name, format_skill
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import format_clock, format_count
from tui2048.ui.screens.play.state import PlayState

_AIDS = {Aid.EDITED: "a set-up start", Aid.ALONG: "tiles entered by hand"}
_MARKS = str.maketrans({"≈": "about ", "≤": "at most "})


def share_text(state: PlayState) -> str:
    game, day, verdict = state.game, state.autosave.day, state.verdict
    title = f"tui2048 {state.board}" + (f" daily {day}" if day else "")
    result = f"Score {game.score:,}, largest tile {max(game.position.tiles)}"
    if game.goal:
        result += f", goal {goal_name(game.goal)} {'made' if state.has_reached_goal else 'missed'}"
    length = format_count(len(game.steps), "move")
    if state.shows_clock and is_timed(game):
        length += f" in {format_clock(elapsed_ms(game))}"
    lines = [title, result, length]
    if verdict and verdict.skill:
        band = f", {band_name(verdict.level)}" if verdict.level else ""
        lines.append(f"Skill {format_skill(verdict).translate(_MARKS)} of 100{band}")
    aids = [_AIDS.get(aid, aid) for aid in Aid if aid in state.autosave.aids]
    lines.append(f"Aided: {', '.join(aids)}" if aids else "No hints, no undo")
    if streak := state.streak:
        lines.append(f"Streak: {format_count(streak, 'day')}")
    return "\n".join(lines)
