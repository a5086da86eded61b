"""The top line: the board, where the numbers come from, the clock and the score."""

from rich.text import Text

from tui2048.review.certainty import is_proof_worth_telling
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.settings import Assistant
from tui2048.text.phrases import format_clock
from tui2048.text.values import SOURCE_MARKS
from tui2048.ui.palette import Palette
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.widgets.drawn import spread


def score_line(state: PlayState, palette: Palette, width: int) -> Text:
    best_label = "Best aided " if state.autosave.aids else "Best "
    score_label = "Score " if width >= 30 else ""
    # Each part has a rank. In a narrow terminal the highest ranks are left out first.
    left = [
        (5, Text("tui2048", f"bold {palette.accent}")),
        (4, Text(str(state.board), "bold")),
        (1, Text(_source(state))),
        (3, Text(_mode(state), palette.muted)),
    ]
    if state.game.goal:
        left.insert(2, (1, _goal(state, state.game.goal, palette)))
    if day := state.autosave.day:
        left.insert(2, (2, Text(f"daily {day}" if width >= 100 else "daily", "bold")))
    if state.autosave.file.problem:
        left.append((0, Text(" NOT SAVING ", f"bold reverse {palette.bad}")))
    right = [
        (0, Text.assemble((score_label, palette.muted), (f"{state.game.score:,}", "bold"))),
        (2, Text.assemble((best_label, palette.muted), f"{state.best_score:,}")),
    ]
    if state.shows_clock:
        right.insert(0, (3, Text(format_clock(state.timing.clock_ms), palette.muted)))
    for highest_rank in range(5, -1, -1):
        left_text, right_text = _join(left, highest_rank), _join(right, highest_rank)
        if left_text.cell_len + right_text.cell_len + 2 <= width:
            break
    return spread(left_text, right_text, width)


def _goal(state: PlayState, goal: int, palette: Palette) -> Text:
    if state.has_reached_goal:
        made = Text.assemble((f"★ {goal_name(goal)}", f"bold {palette.good}"))
        aim = state.goal
        return made.append(f" next {goal_name(aim)}") if aim and aim != goal else made
    return Text(f"goal {goal_name(goal)}")


def _mode(state: PlayState) -> str:
    if state.is_autoplay:
        return "autoplay"
    if state.is_along:
        return "play along"
    return "assistant off" if state.assistant is Assistant.OFF else state.assistant


def _source(state: PlayState) -> str:
    if isinstance(state.review.answers.get(state.game.position), str):
        return "no value"
    if state.advice and state.advice.is_beyond_table:
        return "hint by points"
    if state.source is None:
        return "no advice yet"
    if state.hint and is_proof_worth_telling(state.hint, state.board):
        return f"{state.source}, proven best"
    note = "" if state.advice is None or state.advice.has_values else ", moves only"
    return f"{SOURCE_MARKS[state.source]} {state.source}{note}".strip()


def _join(parts: list[tuple[int, Text]], highest_rank: int) -> Text:
    return Text("  ").join(text for rank, text in parts if rank <= highest_rank)
