# COMPAT: the whole module.
from tui2048.review.grades import MISTAKE_MARKS as MISTAKE_MARKS
from tui2048.review.grades import Grade as Grade
from tui2048.review.grades import grade as grade
from tui2048.review.grades import worst_mistake as worst_mistake
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import least_certain as least_certain
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source


def regret_source(advice: Advice, played: Move) -> Source:
    return least_certain((advice.source, advice.sources[played]))
