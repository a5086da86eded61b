"""The base of the screens that review and train, with their stylesheet."""

from importlib.resources import files

from tui2048.ui.base.screen import BaseScreen


class StudyScreen(BaseScreen):
    # Not CSS_PATH, which Textual ignores on an app's first screen.
    DEFAULT_CSS = files("tui2048.assets").joinpath("review.tcss").read_text(encoding="utf-8")
    SCOPED_CSS = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (76, "-normal"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (22, "-medium"), (36, "-tall")]  # noqa: RUF012

    def saved_games_changed(self) -> None:
        """Games were added while this screen was open."""
