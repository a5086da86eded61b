from tui2048.ui.services.advisor_supply import InstalledTables


class GivenAdvisors(InstalledTables):
    """Advisors from a function of the board and the goal, with nothing to build."""

    def __init__(self, open_advisor):
        super().__init__()
        self._open_advisor = open_advisor

    def open(self, board, goal):
        return self._open_advisor(board, goal)

    def missing(self, board, goal, outside):
        return None
