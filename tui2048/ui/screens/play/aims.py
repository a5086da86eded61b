"""What a game is played for just now: its own goal, and after that points or a further tile."""

from typing import NamedTuple

from tui2048.game.game import Game


class Aim(NamedTuple):
    goal: int | None
    since: int
    """How many moves had been played when it was taken up."""


class Aims:
    """Undoing past the start of an aim brings back the one before."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._aims = [Aim(game.goal, 0)]

    @property
    def current(self) -> Aim:
        return self._aims[-1]

    @property
    def next_goal(self) -> int | None:
        """None until the game's own goal is made, and when the board allows no further one."""
        position = self._game.position
        if len(self._aims) == 1 or self._game.is_over:
            return None
        largest = max(position.tiles)
        # The next tile; or where the board has none, this one with ever more of those below it.
        further = (
            2 * largest,
            *(2 * largest - (largest >> step) for step in range(1, position.board.cells)),
        )
        allowed = filter(position.board.allows_goal, further)
        return next((goal for goal in allowed if not position.has_made(goal)), None)

    def follow_game(self) -> None:
        """Call after each move or undo. A goal that is made gives way to points."""
        game = self._game
        while self.current.since > len(game.steps):
            self._aims.pop()
        goal, since = self.current
        if game.position.has_made(goal) and not game.is_over:
            positions = [game.start, *(step.after for step in game.steps)]
            while not positions[since].has_made(goal):
                since += 1
            self._aims.append(Aim(None, since))

    def switch(self) -> None:
        """Switch from points to the next goal, or back. There must be a `next_goal`."""
        moves = len(self._game.steps)
        goal = None if self.current.goal else self.next_goal
        if self.current.since == moves:
            self._aims.pop()
        if goal != self.current.goal:
            self._aims.append(Aim(goal, moves))
