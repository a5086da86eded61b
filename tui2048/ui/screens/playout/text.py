"""The words on the play-out screen."""

from rich.text import Text

from tui2048.review.review import Review
from tui2048.review.verdict.wording import accuracy_line, level_line
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import format_count
from tui2048.text.values import format_luck, format_margin, format_regret
from tui2048.ui.keyboard.keymap import key_prompt
from tui2048.ui.palette import Palette
from tui2048.ui.screens.playout.playout import Playout


def about_task(playout: Playout, worst_tiles: bool, palette: Palette) -> Text:
    rules = "The values stay hidden until you make it, or the game ends."
    if worst_tiles:
        rules += " Each new tile is the worst one, so just last as long as you can."
    return Text.assemble((f"Make {_aim(playout)}\n", "bold"), (rules, palette.muted))


def about_ending(playout: Playout, palette: Palette) -> Text:
    moves = format_count(len(playout.game.steps), "move")
    if playout.is_made:
        return Text(f"✓ Made {_aim(playout)} in {moves}", f"bold {palette.good}")
    if playout.game.is_over:
        return Text(f"✗ Game over after {moves}", f"bold {palette.bad}")
    return Text(f"Stopped after {moves}", "bold")


def verdict_paragraphs(review: Review, worst_tiles: bool) -> list[str]:
    """The worst tiles are no luck, and bring positions that a level is not measured on."""
    if not review.moves:
        return ["No move could be judged."]
    verdict, totals = review.verdict, review.totals
    account = f"Regret {format_regret(totals.regret, review.goal)}"
    account += format_margin(totals.regret, totals.regret_margin, review.goal)
    if not worst_tiles:
        account += f", luck {format_luck(totals.luck, review.goal)}"
    paragraphs = [f"{accuracy_line(verdict)}\n{account}."]
    if verdict.level and not worst_tiles:
        paragraphs.append(level_line(verdict) or "")
    costliest = "Every move was best."
    for move in review.worst_moves(1):
        cost = format_regret(move.judgement.regret, review.goal)
        is_clear = move.regret > move.judgement.margin
        costliest = (
            f"Move {move.number} cost most: {cost}." if is_clear else "No move clearly lost."
        )
    return [*paragraphs, f"{costliest} {key_prompt('review', 'r', 'review the play-out')}"]


def _aim(playout: Playout) -> str:
    return goal_name(min(playout.phase, playout.game.goal or playout.phase))
