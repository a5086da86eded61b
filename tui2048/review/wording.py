# COMPAT: the whole module.
from tui2048.review.reports.wording import chart_title as chart_title
from tui2048.review.review import Moment
from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source
from tui2048.text import phrases, values

NO_VALUE = values.NO_VALUE
counted = phrases.format_count
format_share = phrases.format_share


def format_regret(regret: float, goal: int | None, source: Source) -> str:
    return values.format_regret(Value.difference(regret, source), goal)


def format_regret_per_move(rate: float, goal: int | None, source: Source) -> str:
    return values.format_regret_per_move(Value.difference(rate, source), goal)


def format_luck(luck: float, goal: int | None, source: Source) -> str:
    return values.format_luck(Value.difference(luck, source), goal)


def format_expected(moment: Moment, goal: int | None) -> str:
    return values.format_value(moment.expectation, goal)
