"""The top line: the board, where the numbers come from, and the score."""

from rich.text import Text

from tui2048.storage.settings import Assistant
from tui2048.text import SOURCE_MARKS
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.widgets.drawn import Drawn, spread


class ScoreLine(Drawn):
    def __init__(self, state: PlayState) -> None:
        super().__init__()
        self._state = state

    def draw(self, width: int, height: int) -> list[Text]:
        state, palette = self._state, self.palette
        best_label = "Best aided " if state.kept.marks else "Best "
        # With its rank: the least wanted give way first in a narrow terminal.
        left = [
            (5, Text("tui2048", f"bold {palette.accent}")),
            (4, Text(str(state.board), "bold")),
            (1, Text(self._source())),
            (3, Text(self._mode(), palette.muted)),
        ]
        if state.kept.file.problem:
            left.append((0, Text(" NOT SAVING ", f"bold reverse {palette.bad}")))
        right = [
            (
                0,
                Text.assemble(
                    ("Score " * (width >= 30), palette.muted), (f"{state.game.score:,}", "bold")
                ),
            ),
            (2, Text.assemble((best_label, palette.muted), f"{state.best_score:,}")),
        ]
        for rank in range(5, -1, -1):
            ends = [
                Text("  ").join(text for at, text in end if at <= rank) for end in (left, right)
            ]
            if sum(end.cell_len for end in ends) + 2 <= width:
                break
        return [spread(ends[0], ends[1], width)]

    def _mode(self) -> str:
        if self._state.is_watching:
            return "autoplay"
        return "assistant off" if self._state.assistant is Assistant.OFF else self._state.assistant

    def _source(self) -> str:
        state = self._state
        if isinstance(state.assessment.answers.get(state.game.position), str):
            return "no value"
        if state.source is None:
            return "no advice yet"
        note = "" if state.advice is None or state.advice.has_values else ", moves only"
        return f"{SOURCE_MARKS[state.source]} {state.source}{note}".strip()
