"""Plays games with the advice that a player gets, and measures how much of each score was luck.

A spawn's luck is the value after it less the mean over every spawn that could have come. That has
a mean of zero whatever the values are, so taking it out leaves the mean score and cuts its error.
"""

import math
import threading
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from tui2048.db.support.bits import Floats, popcount
from tui2048.db.support.errors import InputError
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.guide import Guide, GuideScratch, guided_move, new_guide_scratch
from tui2048.solver.estimator.model import points_to_come
from tui2048.solver.estimator.search import root_node, safety_after_spawn
from tui2048.solver.jobs.progress import Meter, Report, Stage, ignore_progress
from tui2048.solver.jobs.workers import Workers, core_count
from tui2048.solver.rules.moves import (
    age_of,
    best_of,
    empty_cells,
    is_dead,
    pack,
    sampled_spawn,
    slide_all,
    spawn_chance,
    unpack,
    with_spawn,
)
from tui2048.solver.rules.starts import openings
from tui2048.solver.tables.probe import NO_MOVE, TableView, probe_moves, stored_move


@dataclass(frozen=True)
class Outcomes:
    """An entry for each game."""

    scores: Floats
    lucks: Floats
    largest_tiles: Floats


def mean_and_error(samples: Floats) -> tuple[float, float | None]:
    """The standard error is None for a single sample."""
    error = float(samples.std(ddof=1)) / math.sqrt(len(samples)) if len(samples) > 1 else None
    return float(samples.mean()), error


@inline
def _weight_in_luck(spawn: int, drawn: int, cells: int) -> float:
    return (spawn == drawn) - spawn_chance(spawn) / cells


@subroutine
def _luck_by_table(table: TableView, afterstate: int, drawn: int, scratch: GuideScratch) -> float:
    empty, luck = empty_cells(table.rules, afterstate), 0.0
    for spawn in range(2 * popcount(empty)):
        probe_moves(
            table, with_spawn(table.rules, afterstate, spawn), scratch.bounds, scratch.missing
        )
        value = max(scratch.bounds[best_of(scratch.bounds)], 0.0)
        luck += _weight_in_luck(spawn, drawn, popcount(empty)) * value
    return luck


@subroutine
def _luck_by_search(
    guide: Guide, afterstate: int, cells: int, drawn: int, scratch: GuideScratch
) -> float:
    """From the search that chose the move, which has already looked past every spawn."""
    estimator, luck = guide.estimator, 0.0
    node = root_node(estimator, scratch.search, afterstate)
    for spawn in range(2 * cells):
        safety = safety_after_spawn(estimator, scratch.search, node, spawn)
        luck += _weight_in_luck(spawn, drawn, cells) * points_to_come(estimator, afterstate, safety)
    return float(luck * guide.uplift[age_of(afterstate) >> 1])


@inline
def _table_move(table: TableView, state: int, holds_every_game: bool, scratch: GuideScratch) -> int:
    move = stored_move(table, state, holds_every_game)
    if move == NO_MOVE:
        probe_moves(table, state, scratch.bounds, scratch.missing)
        move = best_of(scratch.bounds)
    return move


@kernel
def play_out(
    table: TableView,
    guide: Guide | None,
    holds_every_game: bool,
    state: int,
    draws: Floats,
    scratch: GuideScratch,
) -> tuple[int, float, int]:
    """Play to the end, with two draws per move. Returns the score, its luck and the last state."""
    score, luck, turn = 0, 0.0, 0
    while not is_dead(table.rules, state):
        if guide is None:
            move, is_table_move = _table_move(table, state, holds_every_game, scratch), True
        else:
            move, is_table_move = guided_move(table, guide, state, scratch)
        afterstates, points = slide_all(table.rules, state)
        afterstate = afterstates[move]
        drawn = sampled_spawn(table.rules, afterstate, draws[turn, 0], draws[turn, 1])
        if is_table_move:
            luck += _luck_by_table(table, afterstate, drawn, scratch)
        elif guide is not None:
            cells = popcount(empty_cells(table.rules, afterstate))
            luck += _luck_by_search(guide, afterstate, cells, drawn, scratch)
        state = with_spawn(table.rules, afterstate, drawn)
        score += points[move]
        turn += 1
    return score, luck, state


class Player:
    """Follows the hints of an advisor's oracle for new games, at the speed of a kernel."""

    def __init__(self, advisor: TableAdvisor) -> None:
        if advisor.goal:
            raise InputError("games are simulated for points, and this table is for a goal")
        oracle = advisor.oracle_for_new_games()
        assert oracle.policy
        self._policy, self._table = oracle.policy, oracle.table

    def play_out(self, state: int, draws: Floats, scratch: GuideScratch) -> tuple[int, float, int]:
        view, guide, holds_every_game = self._policy
        result = play_out(view, guide, holds_every_game, state, draws, scratch)
        if self._table:
            self._table.raise_if_damaged()
        return result


def simulate(
    advisor: TableAdvisor,
    games: int,
    seed: int,
    threads: int | None = None,
    report: Report = ignore_progress,
) -> Outcomes:
    """Each game depends on the seed and its own number alone, not on the threads."""
    board, player = advisor.board, Player(advisor)
    starts, chances = zip(*openings(board).items(), strict=True)
    advices = [advisor.advise(start, start) for start in starts]
    start_values = np.array([advice.value if advice.has_values else 0.0 for advice in advices])
    start_lucks = start_values - start_values @ chances
    results = np.empty((3, games))
    meter, lock, done = Meter(Stage.PLAYING, report), threading.Lock(), 0

    def play(scratch: GuideScratch, first: int, last: int) -> None:
        nonlocal done
        for game in range(first, last):
            rng = np.random.default_rng([abs(seed), seed < 0, game])
            start = rng.choice(len(starts), p=chances)
            draws = rng.random((board.max_age // 2, 2))
            score, luck, end = player.play_out(pack(starts[start]), draws, scratch)
            results[:, game] = score, luck + start_lucks[start], max(unpack(end, board).tiles)
        with lock:
            done += last - first
            meter.advance(None, last - first, done / games)

    with closing(Workers(threads or core_count(), new_guide_scratch)) as workers:
        workers.map(play, games, 1, 16 if board.is_small else 1)
    return Outcomes(*results)
