"""Stand-in advisors for reviews and screens: exact, or knowing less than an exact table."""

import dataclasses
import functools

from tests.plain_solver import plain_solver
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source

BOARD = Board(3, 2)


def exact(goal=None):
    return plain_solver(BOARD, goal)


class Altered:
    """The exact advisor's answers, passed through a function of the position and the advice."""

    fingerprint = "altered"

    def __init__(self, alter, board=BOARD, goal=None):
        self.board, self.goal = board, goal
        self._alter = alter

    def advise(self, position, origin=None):
        return self._alter(position, plain_solver(self.board, self.goal).advise(position))

    def hint(self, position, origin=None):
        return self.advise(position, origin)

    def value_of_new_game(self):
        return Value.exact(1.0)


def altered(alter):
    """A function that makes an Altered advisor for any board and goal."""
    return functools.partial(Altered, alter)


def labelled(source, from_age=0, margin=0):
    def alter(position, advice):
        if position.age < from_age or not advice.best:
            return advice
        sources = dict.fromkeys(advice.values, source)
        margins = dict.fromkeys(advice.values, margin) if margin else {}
        return dataclasses.replace(advice, source=source, sources=sources, margins=margins)

    return Altered(alter)


def only_ages(ages):
    def alter(position, advice):
        if advice.best and position.age not in ages:
            raise NoAdviceError("build a table")
        return advice

    return Altered(alter)


def best_afterstates(goal=None, share=0.995):
    """Like a table of the best afterstates, whose threshold is this share of the best value.

    A goal's table knows nothing of a position with under half a chance.
    """

    def alter(position, advice):
        if not advice.best:
            return advice
        if goal and advice.value < 0.5:
            raise NoAdviceError("build a table")
        threshold = share * advice.value
        lacking = [move for move, value in advice.values.items() if value < threshold]
        values = {move: 0.0 if goal else advice.values[move] for move in lacking}
        sources = dict.fromkeys(lacking, Source.BOUND if goal else Source.ESTIMATE)
        return dataclasses.replace(
            advice,
            values={**advice.values, **values},
            sources={**advice.sources, **sources},
            margins={} if goal else {move: 1000.0 * (move in lacking) for move in advice.values},
            leaving_moves=tuple(lacking) if goal else (),
            least_regrets=dict.fromkeys(lacking, advice.value - threshold),
        )

    return Altered(alter, goal=goal)


def moves_only():
    return Altered(
        lambda _, advice: dataclasses.replace(advice, values={}, sources={}, source=Source.EXACT)
    )
