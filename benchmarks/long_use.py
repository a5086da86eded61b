"""What thousands of saved games, a large drill and long autoplay cost. It needs Linux's /proc.

Processor time and memory are those of the app's process, so a busy machine changes them little.
"""

import argparse
import contextlib
import json
import os
import random
import statistics
import tempfile
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from harness.terminal import Terminal
from tui2048.db.support.locations import cache_dir, tables_dir
from tui2048.formats.saved_game import SavedGame, format_saved_game
from tui2048.game.game import Game
from tui2048.review.cards import Card, Origin
from tui2048.solver.rules.board import Board
from tui2048.storage.drill_progress import VERSION, card_to_json

_NEWEST = datetime(2025, 1, 1, tzinfo=UTC)
_KEY_SECONDS = 0.25
_SETTLED = r"Your games  [\d,]+ games(?! +(?:reading|judging)) {20}"


@contextlib.contextmanager
def empty_home() -> Iterator[Path]:
    """A home with the user's tables and compiled kernels, but not their cached reviews."""
    with tempfile.TemporaryDirectory() as home:
        Path(home, "tables").symlink_to(tables_dir())
        yield Path(home)


def launch(home: Path, *arguments: str) -> Terminal:
    kernels = os.environ.get("NUMBA_CACHE_DIR") or str(cache_dir())
    return Terminal(list(arguments), TUI2048_HOME=str(home), NUMBA_CACHE_DIR=kernels, TZ="UTC")


def processor_seconds(terminal: Terminal) -> float:
    fields = Path(f"/proc/{terminal.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def megabytes(terminal: Terminal) -> float:
    """Its resident memory, without mapped files such as tables."""
    _, resident, shared, *_ = Path(f"/proc/{terminal.process.pid}/statm").read_text().split()
    return (int(resident) - int(shared)) * os.sysconf("SC_PAGE_SIZE") / 1e6


def random_game(board: Board, seed: int) -> Game:
    game, rng = Game(board, seed), random.Random(seed)
    while not game.is_over:
        game.play(rng.choice(game.legal_moves))
    return game


def started(row: int) -> datetime:
    return _NEWEST - timedelta(minutes=row)


def save_games(home: Path, board: Board, count: int) -> None:
    (home / "games").mkdir()
    for row in range(count):
        path = home / "games" / f"{row}.txt"
        path.write_text(format_saved_game(SavedGame(random_game(board, row).record, started(row))))
        os.utime(path, (started(row).timestamp(),) * 2)


def row_pattern(row: int) -> str:
    return f"▶ {started(row):%Y-%m-%d %H:%M}"


def waits(seconds: list[float]) -> str:
    median, slowest = 1000 * statistics.median(seconds), 1000 * max(seconds)
    return f"median {median:,.0f} ms, slowest {slowest:,.0f} ms"


def browse(home: Path) -> str:
    """Open the list, and step through its rows until it has settled."""
    with launch(home, "replay") as terminal:
        terminal.expect(row_pattern(0))
        shown, spent = time.perf_counter() - terminal.launched, processor_seconds(terminal)
        latencies: list[float] = []
        is_settled = False
        while not is_settled:
            row, sent = (len(latencies) + 1) % 2, time.perf_counter()
            terminal.send("j" if row else "k")
            while not (found := terminal.expect(f"({row_pattern(row)})|{_SETTLED}"))[1]:
                is_settled = bool(found)
            latencies.append(time.perf_counter() - sent)
            is_settled = is_settled or bool(terminal.find(_SETTLED, _KEY_SECONDS))
        return (
            f"rows {shown:.2f} s after launch ({spent:.2f} s of processor); settled after "
            f"{processor_seconds(terminal):.1f} s of processor; keys meanwhile: {waits(latencies)}"
        )


def measure_games(options: argparse.Namespace) -> None:
    for count in options.counts:
        with empty_home() as home:
            save_games(home, options.board, count)
            for state in ("new", "judged"):
                print(f"{count:,} {state} games: {browse(home)}", flush=True)


def save_cards(path: Path, board: Board, count: int) -> None:
    positions, seed = set(), 0
    while len(positions) < count:
        steps, seed = random_game(board, seed).steps, seed + 1
        positions |= {step.before.canonical() for step in steps}
    cards = [Card(position, None, None, origin=Origin.CHOSEN) for position in positions][:count]
    path.write_text(json.dumps({"version": VERSION, "cards": list(map(card_to_json, cards))}))


def measure_drill(options: argparse.Namespace) -> None:
    for count in options.counts:
        with empty_home() as home:
            save_cards(home / "drill.json", options.board, count)
            latencies = []
            with launch(home, "drill", "--board", str(options.board)) as terminal:
                for _ in range(options.answers):
                    terminal.send("\r" if latencies else "")
                    terminal.expect("Which move is best")
                    sent = time.perf_counter()
                    terminal.send("x")
                    terminal.expect("The best move is")
                    latencies.append(time.perf_counter() - sent)
                terminal.process.kill()
            cards = json.loads((home / "drill.json").read_text())["cards"]
            stored = sum(card["answers"] for card in cards)
            print(
                f"{count:,} positions: an answer shows in {waits(latencies)}; "
                f"{stored} of {options.answers} are stored after a kill",
                flush=True,
            )


def measure_autoplay(options: argparse.Namespace) -> None:
    arguments = ["autoplay", "--board", str(options.board), "--seed", "1", "--speed", "max"]
    with empty_home() as home, launch(home, *arguments) as terminal:
        for tenth in range(1, 11):
            while processor_seconds(terminal) < tenth * options.seconds / 10:
                terminal.expect("moves/s")
            print(f"{processor_seconds(terminal):4.0f} s: {megabytes(terminal):.1f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--board", type=Board.parse, default="3x3", help="its table must be built")
    parts = parser.add_subparsers(required=True)
    games = parts.add_parser("games", help="the list of games")
    games.add_argument("counts", type=int, nargs="*", default=[500, 5000])
    games.set_defaults(measure=measure_games)
    drill = parts.add_parser("drill", help="answers, by the number of positions practised")
    drill.add_argument("counts", type=int, nargs="*", default=[2000, 20_000])
    drill.add_argument("--answers", type=int, default=10)
    drill.set_defaults(measure=measure_drill)
    autoplay = parts.add_parser("autoplay", help="memory at top speed")
    autoplay.add_argument("--seconds", type=float, default=120, help="of processor time")
    autoplay.set_defaults(measure=measure_autoplay)
    options = parser.parse_args()
    options.measure(options)


if __name__ == "__main__":
    main()
