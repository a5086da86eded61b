"""CPU time of an explanation, how long other threads wait for it, and the error of 4x3 risks."""

import argparse
import random
import statistics
import threading
import time
from collections import Counter

from tui2048.cli.advisors import ready_advisor
from tui2048.game.game import Game
from tui2048.review.why.explain import explain
from tui2048.review.why.future import SearchLimits, future_of
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.advice.hints import Hinter
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.moves import pack

SEARCH_ALL = SearchLimits(width=300, searches=(300,))
"""For the reference risks: no hint is guessed, though wide layers are still sampled."""


def sloppy_positions(advisor: Advisor, count: int) -> list[Position]:
    """Positions evenly spaced over seeded games, whose player misjudges values by about 1%."""
    positions: list[Position] = []
    for seed in range(3 if advisor.board.is_small else 2):
        game, rng = Game(advisor.board, seed), random.Random(seed)
        while not game.is_over:
            positions.append(game.position)
            values = advisor.advise(game.position).values
            game.play(max(values, key=lambda move: values[move] * rng.gauss(1, 0.01)))
    return positions[:: max(len(positions) // count, 1)]


def times(advisor: Advisor, positions: list[Position]) -> None:
    explain(advisor, positions[-1])
    seconds, causes = [], Counter[str]()
    for position in positions:
        began = time.process_time()
        explanation = explain(advisor, position)
        seconds.append(time.process_time() - began)
        floor = 0.99 * explanation.advice.value
        rivals = explanation.comparisons.values()
        causes.update(str(rival.cause) for rival in rivals if rival.other.value.number < floor)
    print(
        f"{advisor.board}, {len(seconds)} positions: median {statistics.median(seconds):.2f} s, "
        f"longest {max(seconds):.2f} s of CPU time"
    )
    print(f"  causes of the {causes.total()} gaps over 1%: {dict(causes.most_common())}")


def waits(advisor: Advisor, positions: list[Position]) -> None:
    """How late a thread wakes from sleeps of a millisecond, as a key handler would."""
    worker = threading.Thread(target=lambda: [explain(advisor, at) for at in positions])
    worker.start()
    delays = []
    while worker.is_alive():
        began = time.perf_counter()
        time.sleep(0.001)
        delays.append(1000 * (time.perf_counter() - began) - 1)
    print(f"  another thread waits {statistics.quantiles(delays, n=100)[98]:.1f} ms (99th pct.)")


def risk_errors(advisor: Advisor, positions: list[Position], count: int = 12) -> None:
    """The errors of those ten-move risks that are given as 1% to 90%."""
    pairs: list[tuple[float, float]] = []
    for position in reversed(positions):
        for outlook in explain(advisor, position).moves.values() if len(pairs) < count else ():
            if 0.01 < outlook.risk[-1].number < 0.9:
                layers = future_of(Hinter(advisor), pack(outlook.afterstate), SEARCH_ALL)
                pairs.append((outlook.risk[-1].number, layers[-1].risk.number))
    print("given, and with a search at every step:")
    for given, reference in sorted(pairs):
        print(f"  {given:7.2%} {reference:7.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", action="store_true", help="measure only the 4x3 risks' error")
    if parser.parse_args().errors:
        advisor = ready_advisor(Board(4, 3))
        risk_errors(advisor, sloppy_positions(advisor, 40))
        return
    for board, count in ((Board(3, 3), 100), (Board(4, 3), 30)):
        advisor = ready_advisor(board)
        positions = sloppy_positions(advisor, count)
        times(advisor, positions)
        waits(advisor, positions[:: count // 6])


if __name__ == "__main__":
    main()
