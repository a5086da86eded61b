"""Learned values for any position: a neural network under a selective search."""

from tui2048.solver.estimator.model import Estimator, load_estimator, shipped_estimator
from tui2048.solver.estimator.search import SearchTree, estimate_moves, new_search_tree

__all__ = [
    "Estimator",
    "SearchTree",
    "estimate_moves",
    "load_estimator",
    "new_search_tree",
    "shipped_estimator",
]
