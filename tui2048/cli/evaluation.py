"""The work of `eval`, for one position or a list."""

import argparse
import functools
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from tui2048.cli.advisors import board_and_goal, ready_advisor
from tui2048.cli.exact import batches_of, check_exact, print_forecast, sweep_for
from tui2048.cli.output import print_json, report_error
from tui2048.cli.why import Explainer, with_successors
from tui2048.db.support.errors import InputError
from tui2048.formats.position_list import Entry, PositionList
from tui2048.formats.positions import read_position
from tui2048.review.grades import format_lag, format_move_value
from tui2048.review.reports import why_text
from tui2048.review.why.explanation import Explanation
from tui2048.review.why.flat import why_fields
from tui2048.solver.advice.advice import Advice, Advisor, NoAdviceError
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.tables.source import Source
from tui2048.text.values import format_margin, format_value

_GRID_PATIENCE_SECONDS = 1.0


def evaluate(options: argparse.Namespace) -> int:
    @functools.cache
    def advisor_for(board: Board) -> Advisor:
        return ready_advisor(board, options.goal, options.table, options.exact)

    board_and_goal(None, options.goal, options.table)  # Refuse these once, not for each line.
    check_exact(options)
    if options.next_tile and not options.why:
        raise InputError("--next-tile adds to an explanation, so it needs --why")
    explainer = Explainer(options) if options.why else None
    if options.position == ["-"]:
        entries: Iterable[Entry] = _standard_input(options.trainer)
        if options.exact:
            entries = list(entries)
            positions = _valid_positions(entries)
            if not _sweep(positions, options, explainer, as_json=True):
                return 0 if len(positions) == len(entries) else 2
        return _evaluate_list(entries, advisor_for, explainer)
    position = read_position(" ".join(options.position), options.trainer)
    if options.exact:
        board_and_goal(position.board, options.goal, None)
        if not _sweep([position], options, explainer, options.json):
            return 0
    advisor = advisor_for(position.board)
    advice = advisor.advise(position, origin=position)
    explanation = explainer.explain(advisor, position) if explainer else None
    if options.json:
        print_json(_fields(position, advice, advisor.goal, explanation))
        return 0
    print(_describe(position, advice, advisor.goal))
    if explanation and explanation.moves:
        print(f"\n{why_text.explanation_text(explanation)}")
    return 0


def _sweep(
    positions: Iterable[Position],
    options: argparse.Namespace,
    explainer: Explainer | None,
    as_json: bool,
) -> bool:
    """Sweep for these positions. Return False if the options ask only for the sweep's forecast."""
    asked = batches_of((position, options.goal) for position in positions)
    batches = with_successors(asked) if explainer else asked
    if options.dry_run:
        print_forecast(batches, options, as_json)
    else:
        sweep_for(batches, options)
        if explainer:
            explainer.sweep_ahead(asked)
    return not options.dry_run


def _valid_positions(entries: Iterable[Entry]) -> list[Position]:
    """Return the entries' valid positions, and report the others.

    They are named now, while they can still be corrected before a sweep of hours.
    """
    positions = []
    for entry in entries:
        try:
            positions.append(entry.position())
        except InputError as error:
            report_error(f"line {entry.line_numbers[0]} is left out of the sweep: {error}")
    return positions


def _evaluate_list(
    entries: Iterable[Entry], advisor_for: Callable[[Board], Advisor], explainer: Explainer | None
) -> int:
    """Print a line of JSON for each entry, and return the exit status.

    Each bad line gets a line of output too, because a program may be waiting for it.
    """
    status = 0
    for entry in entries:
        line_numbers = entry.line_numbers
        try:
            position = entry.position()
            advisor = advisor_for(position.board)
            advice = advisor.advise(position, origin=position)
            explanation = explainer.explain(advisor, position) if explainer else None
            print_json(_fields(position, advice, advisor.goal, explanation))
        except (InputError, NoAdviceError) as error:
            report_error(f"line {line_numbers[0]}: {error}")
            is_unread = isinstance(error, InputError)
            for number in line_numbers if is_unread else line_numbers[:1]:
                print_json({"line": number, "error": str(error)})
            status = max(status, 2 if is_unread else 1)
        sys.stdout.flush()
    return status


def _standard_input(is_from_trainer: bool) -> PositionList:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    # Unbuffered, so that a read returns what has arrived and holds no lock when Python exits.
    stream = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
    patience = None if sys.stdin.isatty() else _GRID_PATIENCE_SECONDS
    return PositionList(stream.read, patience, is_from_trainer)


def _fields(
    position: Position, advice: Advice, goal: int | None, explanation: Explanation | None
) -> dict[str, Any]:
    fields = {
        "board": str(position.board),
        "position": str(position),
        "goal": goal,
        "source": advice.source,
        "best": advice.best,
        "best_moves": advice.best_moves,
        "value": advice.value if advice.has_values else None,
        "precision": advice.precision,
        "moves": advice.values,
        "sources": advice.sources,
        "margins": {move: advice.regret_margin(move) for move in advice.margins},
    }
    return fields | {"why": why_fields(explanation)} if explanation else fields


def _describe(position: Position, advice: Advice, goal: int | None) -> str:
    lines = ["".join(f"{tile or '.':>6}" for tile in row) for row in position.rows]
    lines.append("")
    if advice.best is None:
        lines.append("The game is over: no move changes anything.")
    elif not advice.values:
        lines.append(f"best move: {advice.best} (a moves-only table has no values)")
    else:
        lines.append(_heading(advice, goal))
        lines += _move_lines(advice, goal)
        if advice.is_chosen_by_points:
            lines.append(f"of the moves that tie, {advice.best} has the most points to come")
        if set(advice.sources.values()) != {Source.EXACT}:
            lines.append("`--exact` finds the true values")
    return "\n".join(lines)


def _heading(advice: Advice, goal: int | None) -> str:
    measure = f"chance of making {goal_name(goal)}" if goal else "expected score still to come"
    is_coarse = advice.precision > (1e-5 if goal else 0.1)
    if advice.source is Source.EXACT and is_coarse:
        tolerance = format_value(Value.exact(advice.precision / 2), goal)
        return f"{measure} ({advice.source}, to within {tolerance})"
    return f"{measure} ({advice.source})"


def _move_lines(advice: Advice, goal: int | None) -> Iterator[str]:
    lags = {move: format_lag(advice, move, goal) for move in advice.values}
    width = max(9, *map(len, lags.values()))
    for move in sorted(advice.values, key=lambda move: (-advice.values[move], move != advice.best)):
        value, doubt = format_move_value(advice, move, goal), ""
        if move not in advice.best_moves:
            doubt = format_margin(advice.regret_of(move), advice.regret_margin(move), goal)
        yield f"  {move:<6}{value:>11}  {lags[move]:>{width}}{doubt}"
