"""Plays games with the advice that a player gets, and measures how much of each score was luck.

A spawn's luck is the value after it less the mean over every spawn that could have come. That has
a mean of zero whatever the values are, so taking it out leaves the mean score and cuts its error,
as far as the values are good.
"""

import math
import threading
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats, Words, popcount
from tui2048.db.support.jit import inline, kernel
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.advice.answers import (
    EXACT,
    HAS_OUTLOOK,
    IS_BY_POINTS,
    IS_OVER,
    Answers,
    Question,
)
from tui2048.solver.jobs.progress import Meter, Report, Stage, ignore_progress
from tui2048.solver.jobs.workers import Workers, core_count
from tui2048.solver.rules.arrays import unpack_array
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import (
    ILLEGAL,
    Rules,
    best_of,
    empty_cells,
    has_made,
    is_dead,
    pack,
    rules_for,
    sampled_spawn,
    slide_all,
    spawn_chance,
    with_spawn,
)
from tui2048.solver.rules.starts import openings
from tui2048.solver.tables.probe import NO_MOVE

_SMALL_BATCHES, _LARGE_BATCHES = (512, 2048), (16, 64)  # The fewest and most games, by the board.


class Outcomes(NamedTuple):
    """How simulated games ended. Each array has an entry for each game."""

    scores: Floats
    """The points; or with a goal, 1 if it was made and else 0."""
    lucks: Floats
    largest_tiles: Floats
    moves: Floats
    exact_moves: Floats
    """How many of the moves had an exact hint."""


class SimulatedGames(NamedTuple):
    """Games that are played side by side. Each array has an entry for each."""

    states: Words
    draws: Floats
    """By game and turn: two numbers from 0 to 1, which choose the spawn."""
    points: Words
    values: Floats
    """What each state was taken to be worth when it was spawned."""
    lucks: Floats
    moves: Words
    exact_moves: Words


def mean_and_error(samples: Floats) -> tuple[float, float | None]:
    """The standard error is None for a single sample."""
    error = float(samples.std(ddof=1)) / math.sqrt(len(samples)) if len(samples) > 1 else None
    return float(samples.mean()), error


def simulate(
    advisor: TableAdvisor,
    games: int,
    seed: int,
    threads: int | None = None,
    report: Report = ignore_progress,
) -> Outcomes:
    """Play by the hints. A game depends on the seed and its number alone, not on the threads."""
    board, goal = advisor.board, advisor.goal
    advisor.oracle_for_new_games()
    starts, chances = zip(*openings(board).items(), strict=True)
    advices = [advisor.hint(start, start) for start in starts]
    start_values = np.array([advice.value if advice.has_values else 0.0 for advice in advices])
    start_states, start_lucks = (
        np.array([*map(pack, starts)]),
        start_values - start_values @ chances,
    )
    outcomes, tally = Outcomes(*np.empty((5, games))), _Tally(games, report)

    def play(_: None, first: int, end: int) -> None:
        rngs = [np.random.default_rng([abs(seed), seed < 0, game]) for game in range(first, end)]
        chosen = [rng.choice(len(starts), p=chances) for rng in rngs]
        draws = np.array([rng.random((board.max_age // 2, 2)) for rng in rngs])
        try:
            played = play_out(advisor, start_states[chosen], draws, tally.add)
        except BaseException as error:
            tally.stop(error)
            raise
        tiles = unpack_array(played.states, board).max(axis=(1, 2))
        scores = [_has_made(state, goal) for state in played.states] if goal else played.points
        lucks = played.lucks + start_lucks[chosen]
        found = scores, lucks, tiles, played.moves, played.exact_moves
        for column, numbers in zip(outcomes, found, strict=True):
            column[first:end] = numbers

    threads = threads or core_count()
    least, most = _SMALL_BATCHES if board.is_small else _LARGE_BATCHES
    with closing(Workers(threads, lambda: None)) as workers:
        workers.map(play, games, min(least, math.ceil(games / threads)), most)
    return outcomes


class _Tally:
    """Counts the games that have ended on all threads. Once one thread fails, it stops the rest."""

    def __init__(self, games: int, report: Report) -> None:
        self._games, self._ended = games, 0
        self._meter, self._lock = Meter(Stage.PLAYING, report), threading.Lock()
        self._error: BaseException | None = None

    def add(self, ended: int) -> None:
        if self._error:
            raise self._error
        if ended:
            with self._lock:
                self._ended += ended
                self._meter.advance(None, ended, self._ended / self._games)

    def stop(self, error: BaseException) -> None:
        self._error = error


def question_for_moves(board: Board) -> Question:
    """What a simulated game asks at each turn. Any opening will do as its origin."""
    opening = next(iter(openings(board)))
    return Question(opening, needs_other_values=False, takes_bare_hints=True, wants_outlooks=True)


def play_out(
    advisor: TableAdvisor, starts: Words, draws: Floats, after_turn: Callable[[int], None]
) -> SimulatedGames:
    """Follow the hints from openings, to the end or the goal. `after_turn` gets how many ended."""
    rules, goal, count = rules_for(advisor.board), advisor.goal or 0, len(starts)
    points, moves, exact_moves = np.zeros((3, count), np.int64)
    values, lucks = np.zeros((2, count))
    games = SimulatedGames(starts.copy(), draws, points, values, lucks, moves, exact_moves)
    for_moves = question_for_moves(advisor.board)
    for_spawns = Question(needs_hints=False, needs_other_values=False)
    going, spawned = np.arange(count), np.empty(count * 2 * advisor.board.cells, np.int64)
    while len(going):
        answers = advisor.answer(games.states[going], for_moves)
        listed = _list_spawns(rules, answers, spawned)
        following = advisor.answer(spawned[:listed], for_spawns) if listed else answers
        weights = _weights(advisor, following) if listed else np.ones(0)
        still_going = _play_turn(rules, goal, answers, following, weights, games, going)
        after_turn(len(going) - still_going)
        going = going[:still_going]
    return games


def _weights(advisor: TableAdvisor, following: Answers) -> Floats:
    """How the states that have no value compare: for a goal, as their points to come do."""
    weights = np.ones(len(following.states))
    if advisor.goal and advisor.lone_table:
        rows = np.flatnonzero(following.is_unanswered)
        glance = Question(needs_other_values=False, searches=0, priorities=weights)
        if len(rows) and (points := advisor.ask_for_points(following, rows, glance)):
            weights[rows] += points.values.max(axis=1).clip(0)
    return weights


@kernel
def _has_made(state: int, goal: int) -> bool:
    return has_made(state, goal)


@inline
def _needs_outlook(answers: Answers, row: int) -> bool:
    """Whether the states after the hint must be asked about.

    After a move table's bare hint they would have no values. After one by points, they have points.
    """
    hint, flags = answers.hints[row], answers.flags[row]
    has_values = hint != NO_MOVE and answers.values[row, hint] >= 0
    return bool((has_values or flags & IS_BY_POINTS != 0) and not flags & HAS_OUTLOOK)


@kernel
def _list_spawns(rules: Rules, answers: Answers, spawned: Words) -> int:
    """Every state that can follow the hints that need an outlook. Returns how many."""
    count = 0
    for row, state in enumerate(answers.states):
        if _needs_outlook(answers, row):
            afterstate = slide_all(rules, state)[0][answers.hints[row]]
            for spawn in range(2 * popcount(empty_cells(rules, afterstate))):
                spawned[count] = with_spawn(rules, afterstate, spawn)
                count += 1
    return count


@kernel
def _play_turn(
    rules: Rules,
    goal: int,
    answers: Answers,
    following: Answers,
    weights: Floats,
    games: SimulatedGames,
    going: Words,
) -> int:
    """Move the games that go on to the front of `going`, and return how many they are."""
    count = first = 0
    for row, game in enumerate(going):
        afterstates, points = slide_all(rules, games.states[game])
        hint = answers.hints[row]
        move = _unhinted_move(rules, goal, games.states[game]) if hint == NO_MOVE else hint
        afterstate, draws = afterstates[move], games.draws[game, games.moves[game]]
        outlook = answers.outlooks[row, : 2 * popcount(empty_cells(rules, afterstate))]
        if _needs_outlook(answers, row):
            if answers.values[row, move] == ILLEGAL:
                mean = games.values[game]  # A hint with no value is taken to lose nothing.
            else:
                mean = answers.values[row, move] - (0 if goal else points[move])
            _read_outlook(following, first, goal, outlook)
            _share_out(mean, 1.0 if goal else np.inf, weights[first:], outlook)
            first += len(outlook)
        drawn = sampled_spawn(rules, afterstate, draws[0], draws[1])
        games.values[game] = outlook[drawn]
        games.lucks[game] += _luck(outlook, drawn)
        games.points[game] += points[move]
        games.moves[game] += 1
        games.exact_moves[game] += hint != NO_MOVE and answers.sources[row, move] == EXACT
        state = games.states[game] = with_spawn(rules, afterstate, drawn)
        if not (is_dead(rules, state) or has_made(state, goal)):
            going[count] = game
            count += 1
    return count


@inline
def _unhinted_move(rules: Rules, goal: int, state: int) -> int:
    """The move that merges most, or with a goal the first legal one."""
    best, (afterstates, points) = NO_MOVE, slide_all(rules, state)
    for move in range(4):
        is_better = best == NO_MOVE or (not goal and points[move] > points[best])
        best = move if is_better and afterstates[move] != state else best
    return best


@inline
def _read_outlook(following: Answers, first: int, goal: int, outlook: Floats) -> None:
    """Each spawn's value, or ILLEGAL if it has none."""
    for spawn in range(len(outlook)):
        row = first + spawn
        outlook[spawn] = following.values[row, best_of(following.values[row])]
        if following.flags[row] & IS_OVER:
            outlook[spawn] = has_made(following.states[row], goal)


@inline
def _share_out(mean: float, most: float, weights: Floats, outlook: Floats) -> None:
    """The spawns that have no value share, by weight, what the others leave of the `mean`."""
    total_weight = 0.0
    for spawn in range(len(outlook)):
        chance = 2 * spawn_chance(spawn) / len(outlook)
        if outlook[spawn] == ILLEGAL:
            total_weight += chance * weights[spawn]
        else:
            mean -= chance * outlook[spawn]
    for spawn in range(len(outlook)):
        if outlook[spawn] == ILLEGAL:
            outlook[spawn] = min(max(mean * weights[spawn] / total_weight, 0.0), most)


@inline
def _luck(outlook: Floats, drawn: int) -> float:
    luck = outlook[drawn]
    for spawn in range(len(outlook)):
        luck -= 2 * spawn_chance(spawn) / len(outlook) * outlook[spawn]
    return float(luck)
