"""An explanation's figures by plain recursion, over the plain solver's values."""

import functools

from tests.plain_solver import SPAWNS, plain_solver, spawned
from tui2048.game.rules import slide
from tui2048.solver.rules.board import Position


def parse(text):
    rows = [row.split(",") for row in text.split("/")]
    return Position(tuple(int(tile) for row in rows for tile in row), len(rows[0]))


def following(afterstate):
    """Each position with its chance."""
    cells = afterstate.tiles.count(0)
    return [
        (position, chance / cells)
        for tile, chance in SPAWNS
        for position in spawned(afterstate, tile)
    ]


class Plain:
    """The advisor only chooses the hints, since tied moves can differ in risk."""

    def __init__(self, advisor):
        self.solver, self.goal = plain_solver(advisor.board, advisor.goal), advisor.goal
        self.hint = functools.cache(lambda position: advisor.advise(position).best)
        self.risk = functools.cache(self._risk)

    def value(self, position):
        if self.goal and max(position.tiles) >= self.goal:
            return 1.0
        return self.solver.state_value(position)

    def play(self, position, move):
        slid = slide(position, move)
        return slid.afterstate, 0 if self.goal else slid.points

    def _risk(self, afterstate, moves):
        risk = 0.0
        for position, chance in following(afterstate):
            if position.is_dead:
                risk += chance
            elif moves:
                risk += chance * self.risk(self.play(position, self.hint(position))[0], moves - 1)
        return risk

    def outcomes(self, position, move, tiles):
        """The chance and the worth of each way in which so many new tiles can fall."""
        afterstate, points = self.play(position, move)
        for after, chance in following(afterstate):
            if tiles == 1 or after.is_dead:
                yield chance, points + self.value(after)
            else:
                for later, worth in self.outcomes(after, self.hint(after), tiles - 1):
                    yield chance * later, points + worth
