"""Plays games with the advice that a player gets, and measures how much of each score was luck.

A spawn's luck is the value after it less the mean over every spawn that could have come. That has
a mean of zero whatever the values are, so taking it out leaves the mean score and cuts its error,
as far as the values are good.
"""

import math
import threading
from contextlib import closing, suppress
from dataclasses import dataclass

import numpy as np

from tui2048.db.support.bits import Floats, popcount
from tui2048.db.support.jit import inline, kernel, subroutine
from tui2048.solver.advice.advice import NoAdviceError
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.guide import GuideScratch, guided_move, new_guide_scratch
from tui2048.solver.advice.leaving import has_left, has_values
from tui2048.solver.advice.oracles import Policy
from tui2048.solver.estimator import Estimator
from tui2048.solver.estimator.search import FULL_SEARCH, SearchTree, root_node, value_after_spawn
from tui2048.solver.jobs.progress import Meter, Report, Stage, ignore_progress
from tui2048.solver.jobs.workers import Workers, core_count
from tui2048.solver.rules.moves import (
    Rules,
    best_of,
    empty_cells,
    has_made,
    is_dead,
    pack,
    sampled_spawn,
    slide_all,
    spawn_chance,
    unpack,
    with_spawn,
)
from tui2048.solver.rules.starts import openings
from tui2048.solver.rules.symmetry import canonical
from tui2048.solver.tables.probe import NO_MOVE, TableView, probe_moves, stored_move


@dataclass(frozen=True)
class Outcomes:
    """An entry for each game."""

    scores: Floats
    """For a goal: 1 if it was made, and else 0."""
    lucks: Floats
    largest_tiles: Floats


def mean_and_error(samples: Floats) -> tuple[float, float | None]:
    """The standard error is None for a single sample."""
    error = float(samples.std(ddof=1)) / math.sqrt(len(samples)) if len(samples) > 1 else None
    return float(samples.mean()), error


@inline
def _weight_in_luck(spawn: int, drawn: int, cells: int) -> float:
    return (spawn == drawn) - spawn_chance(spawn) / cells


@inline
def _value_by_table(table: TableView, state: int, scratch: GuideScratch) -> float:
    """Leaves the state's probe in `scratch`."""
    probe_moves(table, state, scratch.bounds, scratch.missing)
    value: float = scratch.bounds[best_of(scratch.bounds)]
    return 1.0 if has_made(state, table.goal) else max(value, 0.0)


@inline
def _lacks_true_value(swept: TableView, state: int, scratch: GuideScratch) -> bool:
    if is_dead(swept.rules, state):
        return False
    return not has_values(swept, state, scratch.bounds, scratch.missing)


@subroutine
def _luck_by_table(table: TableView, afterstate: int, drawn: int, scratch: GuideScratch) -> float:
    """0 if a swept corridor cannot value every spawn: to count one as a loss only adds noise."""
    cells, luck = popcount(empty_cells(table.rules, afterstate)), 0.0
    for spawn in range(2 * cells):
        state = with_spawn(table.rules, afterstate, spawn)
        luck += _weight_in_luck(spawn, drawn, cells) * _value_by_table(table, state, scratch)
        if table.is_swept and _lacks_true_value(table, state, scratch):
            return 0.0
    return luck


@inline
def _same_spawn(rules: Rules, afterstate: int, spawn: int, symmetry: int) -> int:
    """The spawn that makes the same state of a symmetry of the afterstate."""
    same, state = 0, canonical(rules, with_spawn(rules, afterstate, spawn))
    while canonical(rules, with_spawn(rules, symmetry, same)) != state:
        same += 1
    return same


@subroutine
def _luck_by_search(rules: Rules, afterstate: int, drawn: int, tree: SearchTree) -> float:
    """From the search that chose the move, which has already looked past every spawn."""
    cells, luck = popcount(empty_cells(rules, afterstate)), 0.0
    node = root_node(rules, tree, afterstate)
    turned = _same_spawn(rules, afterstate, drawn, tree.afterstates[node])
    for spawn in range(2 * cells):
        luck += _weight_in_luck(spawn, turned, cells) * value_after_spawn(tree, node, spawn)
    return luck


@subroutine
def _hint(policy: Policy, estimator: Estimator | None, state: int, scratch: GuideScratch) -> int:
    """`estimator` is the policy's. As an argument of its own, a None is compiled away."""
    if estimator is not None:
        return guided_move(policy.table, estimator, state, FULL_SEARCH, scratch)
    move = stored_move(policy.table, state, policy.holds_every_game)
    if move == NO_MOVE:
        probe_moves(policy.table, state, scratch.bounds, scratch.missing)
        move = best_of(scratch.bounds)
    return move


@subroutine
def _hint_for_goal(policy: Policy, for_points: Policy, state: int, scratch: GuideScratch) -> int:
    """As `TableAdvisor.hint` does with a goal's corridor."""
    probe_moves(policy.table, state, scratch.bounds, scratch.missing)
    if has_left(policy.table, state, scratch.bounds, scratch.missing):
        return _hint(for_points, for_points.estimator, state, scratch)
    return _hint(policy, None, state, scratch)


@kernel
def play_out(
    policy: Policy,
    estimator: Estimator | None,
    for_points: Policy | None,
    state: int,
    draws: Floats,
    scratch: GuideScratch,
) -> tuple[int, float, int]:
    """Play to the end or the goal, with two draws per move.

    Returns the points, the luck and the last state.
    """
    table, score, luck, turn = policy.table, 0, 0.0, 0
    while not (is_dead(table.rules, state) or has_made(state, table.goal)):
        if for_points is None:
            move = _hint(policy, estimator, state, scratch)
        else:
            move = _hint_for_goal(policy, for_points, state, scratch)
        afterstates, points = slide_all(table.rules, state)
        afterstate = afterstates[move]
        drawn = sampled_spawn(table.rules, afterstate, draws[turn, 0], draws[turn, 1])
        if estimator is None:
            luck += _luck_by_table(table, afterstate, drawn, scratch)
        else:
            luck += _luck_by_search(table.rules, afterstate, drawn, scratch.search)
        state = with_spawn(table.rules, afterstate, drawn)
        score += points[move]
        turn += 1
    return score, luck, state


class Player:
    """Follows the hints of an advisor's oracle for new games, at the speed of a kernel."""

    def __init__(self, advisor: TableAdvisor) -> None:
        oracle, for_points = advisor.oracle_for_new_games(), None
        assert oracle.policy
        if oracle is advisor.lone_corridor and advisor.for_points:
            with suppress(NoAdviceError):
                for_points = advisor.for_points.oracle_for_new_games()
        self._policy, self._for_points = oracle.policy, for_points.policy if for_points else None
        self._tables = [each.table for each in (oracle, for_points) if each and each.table]

    def play_out(self, state: int, draws: Floats, scratch: GuideScratch) -> tuple[int, float, int]:
        policy = self._policy
        result = play_out(policy, policy.estimator, self._for_points, state, draws, scratch)
        for table in self._tables:
            table.raise_if_damaged()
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
    advices = [advisor.hint(start, start) for start in starts]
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
            last_position = unpack(end, board)
            outcome = last_position.has_made(advisor.goal) if advisor.goal else score
            results[:, game] = outcome, luck + start_lucks[start], max(last_position.tiles)
        with lock:
            done += last - first
            meter.advance(None, last - first, done / games)

    with closing(Workers(threads or core_count(), new_guide_scratch)) as workers:
        workers.map(play, games, 1, 16 if board.is_small else 1)
    return Outcomes(*results)
