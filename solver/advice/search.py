"""Exact values for positions that a table lacks: play on, age by age, until it answers."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.jit import kernel
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import age_of, rules_for
from tui2048.solver.rules.ranking import Ranking, rank_of, ranking_for, unrank
from tui2048.solver.rules.starts import SPAWN_CHANCES
from tui2048.solver.tables.spec import SpawnRule

_CELLS = 1 << 4 * np.arange(12)
_OVER_CELLS = {SpawnRule.RANDOM: np.add, SpawnRule.BEST: np.maximum, SpawnRule.WORST: np.minimum}


class Prober(NamedTuple):
    """What a search plays on towards: a table, or a sweep's answers."""

    board: Board
    spawn: SpawnRule
    probe: Callable[[Words], tuple[Floats, Words]]
    """Four move values for each state, and four afterstates: 0 unless its value is lacking."""


class _Probed(NamedTuple):
    """States whose move values still lack the afterstates that the table does not hold."""

    values: Floats
    gaps: tuple[Words, ...]
    """Indices into `values`."""
    lacked: Words
    """For each gap, the afterstate's age << 48 | the symmetry that its rank stands for."""


@kernel
def _identify(ranking: Ranking, packed: Words) -> None:
    for index in range(len(packed)):
        age = age_of(packed[index])
        packed[index] = age << 48 | unrank(ranking, age, rank_of(ranking, age, packed[index]))


def search_values(prober: Prober, states: Words, limit: int | None) -> Floats | None:
    """Four move values for each state; None if more than `limit` afterstates are lacking."""
    search = _Search(prober)
    root = search.probe(states)
    layers = []
    while search.waiting:
        age = min(search.waiting)
        afterstates = np.unique(np.concatenate(search.waiting.pop(age)))
        if limit is not None and (limit := limit - len(afterstates)) < 0:
            return None
        layers.append((age, afterstates, *search.spawn(afterstates)))
    for layer in reversed(layers):
        search.settle(*layer)
    return search.completed(root)


class _Search:
    def __init__(self, prober: Prober) -> None:
        self._prober = prober
        self.waiting: dict[int, list[Words]] = defaultdict(list)
        self._settled: dict[int, tuple[Words, Floats]] = {}

    def probe(self, states: Words) -> _Probed:
        values, missing = self._prober.probe(states)
        gaps = missing.nonzero()
        lacked = missing[gaps]
        if len(lacked):
            _identify(ranking_for(self._prober.board), lacked)
            for age in np.unique(lacked >> 48).tolist():
                self.waiting[age].append(lacked[lacked >> 48 == age])
        return _Probed(values, gaps, lacked)

    def spawn(self, afterstates: Words) -> tuple[Words, list[_Probed]]:
        """How many empty cells each has, and the states that follow for each new tile."""
        packed = afterstates & (1 << 48) - 1
        is_empty = (packed[:, None] & 15 * _CELLS == 0) & (
            _CELLS & rules_for(self._prober.board).cells > 0
        )
        owners, cells = is_empty.nonzero()
        spawned = [
            self.probe(packed[owners] + _CELLS[cells] * (tile // 2)) for tile in SPAWN_CHANCES
        ]
        return is_empty.sum(axis=1), spawned

    def settle(self, age: int, afterstates: Words, cells: Words, spawned: list[_Probed]) -> None:
        rule = self._prober.spawn
        values = np.zeros(len(afterstates))
        for chance, probed in zip(SPAWN_CHANCES.values(), spawned, strict=True):
            states = self.completed(probed).max(axis=1, initial=0.0)
            values += chance * _OVER_CELLS[rule].reduceat(states, cells.cumsum() - cells)
        self._settled[age] = afterstates, values / cells if rule is SpawnRule.RANDOM else values

    def completed(self, probed: _Probed) -> Floats:
        found = np.zeros(len(probed.lacked))
        for age in np.unique(probed.lacked >> 48).tolist():
            afterstates, values = self._settled[age]
            of_age = probed.lacked >> 48 == age
            found[of_age] = values[afterstates.searchsorted(probed.lacked[of_age])]
        probed.values[probed.gaps] += found
        return probed.values
