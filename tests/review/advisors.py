"""Advisors that know less than a whole exact table does."""

import dataclasses

from tests.plain_solver import plain_solver
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.source import Source

BOARD = Board(3, 2)


def exact(goal=None):
    return plain_solver(BOARD, goal)


class Altered:
    """The exact advisor's answers, passed through a function of the position and the advice."""

    board, goal = BOARD, None

    def __init__(self, alter):
        self._alter = alter

    def advise(self, position, origin=None):
        return self._alter(position, exact().advise(position))

    def new_game_value(self):
        return 1.0


def labelled(source, from_age=0):
    def alter(position, advice):
        if position.age < from_age or not advice.best:
            return advice
        sources = dict.fromkeys(advice.values, source)
        return dataclasses.replace(advice, source=source, sources=sources)

    return Altered(alter)


def only_ages(ages):
    def alter(position, advice):
        if advice.best and position.age not in ages:
            raise NoAdviceError("build a table")
        return advice

    return Altered(alter)


def moves_only():
    return Altered(
        lambda _, advice: dataclasses.replace(advice, values={}, sources={}, source=Source.EXACT)
    )
