"""2048 solved by plain recursion over the game's own rules: slow, and easy to believe."""

import functools

from tui2048.game.rules import Spawn, place, slide
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move, Position
from tui2048.solver.tables.source import Source

SPAWNS = ((2, 0.9), (4, 0.1))
OVER_CELLS = {"random": lambda values: sum(values) / len(values), "best": max, "worst": min}


def spawned(position, tile):
    empty = [cell for cell, held in enumerate(position.tiles) if not held]
    return [place(position, Spawn(cell, tile)) for cell in empty]


@functools.cache
def plain_solver(board, goal=None, spawn="random", max_age=None):
    return PlainSolver(board, goal, spawn, max_age)


class PlainSolver:
    """Also an Advisor, for tests that need no table. Quick on 2x2 and 3x2."""

    fingerprint = "plain"

    def __init__(self, board, goal=None, spawn="random", max_age=None):
        self.board, self.goal, self.spawn, self.max_age = board, goal, spawn, max_age
        self.states, self.afterstates = {}, {}

    def move_values(self, position):
        slides = {move: slid for move in Move if (slid := slide(position, move))}
        return {
            move: (0 if self.goal else slid.points) + self.afterstate_value(slid.afterstate)
            for move, slid in slides.items()
        }

    def state_value(self, position):
        if self.max_age is not None and position.age > self.max_age:
            return 0.0
        position = position.canonical()
        if position not in self.states:
            self.states[position] = max(self.move_values(position).values(), default=0.0)
        return self.states[position]

    def afterstate_value(self, position):
        if position.has_made(self.goal):
            return 1.0
        position = position.canonical()
        if position not in self.afterstates:
            value = 0.0
            for tile, chance in SPAWNS:
                values = list(map(self.state_value, spawned(position, tile)))
                value += chance * OVER_CELLS[self.spawn](values)
            self.afterstates[position] = value
        return self.afterstates[position]

    def new_game_value(self):
        cells = self.board.cells
        return sum(
            first_chance * second_chance * self.state_value(opening) / (cells * (cells - 1))
            for first, first_chance in SPAWNS
            for second, second_chance in SPAWNS
            for half in spawned(Position.empty(self.board), first)
            for opening in spawned(half, second)
        )

    def value_of_new_game(self):
        return Value.exact(self.new_game_value())

    def advise(self, position, origin=None):
        values = self.move_values(position)
        best = max(values, key=values.get, default=None)
        return Advice(best, values, dict.fromkeys(values, Source.EXACT), Source.EXACT, 1e-9)

    hint = advise
