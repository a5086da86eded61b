"""Works out the verdict on a finished game in a thread, so that no key waits for it."""

from collections.abc import Callable

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.record import Record, Step
from tui2048.review.review import review_game
from tui2048.review.verdict.verdict import Verdict
from tui2048.solver.advice.advice import Advisor
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.services.background import ReportProgress, with_progress

_WORKERS = "verdict"


class FinalVerdict:
    """Keeps `PlayState.verdict` in step with the game."""

    def __init__(self, state: PlayState, host: BaseScreen, on_ready: Callable[[], None]) -> None:
        self._state, self._host, self._on_ready = state, host, on_ready
        self._advisor: Advisor | None = None
        self._ending: tuple[Advisor, Step] | None = None

    def follow(self, advisor: Advisor | None) -> None:
        """Call after any change of the game or the advisor."""
        state, game = self._state, self._state.game
        advisor = self._advisor_for_own_goal(advisor)
        is_due = game.is_over and game.steps and not state.is_autoplay
        ending = (advisor, game.steps[-1]) if advisor and is_due else None
        if ending == self._ending:
            return
        self._ending, state.verdict = ending, None
        self._host.workers.cancel_group(self._host, _WORKERS)
        if advisor and is_due:
            self._host.run_work(self._judge, game.record, advisor, group=_WORKERS)

    def _advisor_for_own_goal(self, current: Advisor | None) -> Advisor | None:
        """A game is judged by its own goal, even if it went on for points after making it."""
        wanted = self._state.board, self._state.game.goal
        known = (each for each in (current, self._advisor) if each)
        self._advisor = next((each for each in known if (each.board, each.goal) == wanted), None)
        return self._advisor

    async def _judge(self, record: Record, advisor: Advisor) -> None:
        def work(progress: ReportProgress) -> Verdict:
            return Verdict.of(review_game(record, advisor, progress))

        try:
            self._state.verdict = await with_progress(work)
        except (Tui2048Error, OSError):
            return  # The panel's totals already say that there are no values.
        self._on_ready()
