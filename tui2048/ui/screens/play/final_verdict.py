"""Works out the verdict on a finished game in a thread, so that no key waits for it."""

from collections.abc import Callable

from tui2048.db.support.errors import Tui2048Error
from tui2048.game.record import Record, Step
from tui2048.solver.advice.advice import Advisor
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.screens.play.state import PlayState
from tui2048.ui.services.advice_feed import review_in_background
from tui2048.ui.services.advisors import AdvisorLoader, Advisors

_WORKERS = "verdict"


class FinalVerdict:
    """Keeps `PlayState.verdict` in step with the game."""

    def __init__(
        self, state: PlayState, advisors: Advisors, host: BaseScreen, on_ready: Callable[[], None]
    ) -> None:
        self._state, self._advisors, self._host, self._on_ready = state, advisors, host, on_ready
        self._ending: tuple[Advisor | None, Step] | None = None

    def follow(self) -> None:
        """Call after any change of the game or the advisor."""
        state, game = self._state, self._state.game
        is_due = game.is_over and game.steps and not state.is_autoplay
        # A game is judged by its own goal, even if it went on for points after making it.
        loader = self._advisors.loader(state.board, game.goal) if is_due else None
        ending = (loader.advisor, game.steps[-1]) if loader else None
        if ending == self._ending:
            return
        self._ending, state.verdict = ending, None
        self._host.workers.cancel_group(self._host, _WORKERS)
        if loader and loader.advisor:
            self._host.run_work(self._judge, game.record, loader.advisor, group=_WORKERS)
        elif loader:
            self._host.run_work(self._follow_once_loaded, loader, group=_WORKERS)

    async def _follow_once_loaded(self, loader: AdvisorLoader) -> None:
        await loader.wait_for_advisor()
        self.follow()

    async def _judge(self, record: Record, advisor: Advisor) -> None:
        state = self._state
        known = dict(state.review.answers) if advisor is state.feed.advisor else None
        try:
            state.verdict = (await review_in_background(record, advisor, known=known)).verdict
        except (Tui2048Error, OSError):
            return  # The panel's totals already say that there are no values.
        self._on_ready()
