"""The 3x3 table: building it, its size, and looking positions up. Not on Windows."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time

import numpy as np

import tui2048


def _timed(*arguments: str) -> tuple[str, str]:
    """A command's output, and what it cost."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "tui2048", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, f"{arguments} failed"
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    wall, cpu = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    return output, f"{wall:.2f} s wall, {cpu:.2f} s CPU, {peak / 1e6:.0f} MB RAM"


def _reachable_positions(table: tui2048.Tablebase, count: int) -> np.ndarray:
    """Positions drawn evenly from the whole table, and shuffled: the worst case for the cache."""
    rng = np.random.default_rng(1)
    parts = [table.afterstates(age)[0].reshape(-1, 9) for age in table.ages]
    tiles = rng.choice(np.concatenate(parts), count)
    cells = (rng.random(tiles.shape) * (tiles == 0)).argmax(axis=1)
    tiles[np.arange(count), cells] = 2
    return tiles


def _time_look_ups() -> None:
    tiles = _reachable_positions(tui2048.open_table("3x3"), 2_000_000)
    positions = [tui2048.Position(tuple(row), 3) for row in tiles[:20_000].tolist()]
    table = tui2048.open_table("3x3")
    table.probe("2,2,0/0,0,0/0,0,0")
    seconds = []
    for position in positions:
        began = time.perf_counter()
        table.probe(position)
        seconds.append(time.perf_counter() - began)
    mean, (median, p99) = 1e6 * np.mean(seconds), 1e6 * np.percentile(seconds, [50, 99])
    print(f"one position: mean {mean:.0f} µs, median {median:.0f} µs, p99 {p99:.0f} µs")

    table.probe_many(tiles[:10])
    for count in (10_000, len(tiles)):
        began = time.perf_counter()
        table.probe_many(tiles[-count:])
        rate = count / (time.perf_counter() - began)
        print(f"an array of {count:,}: {rate / 1e6:.2f} million positions per second")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = range(parser.parse_args().repeats)
    with tempfile.TemporaryDirectory() as home:
        os.environ["TUI2048_HOME"] = home
        os.environ.pop("NUMBA_CACHE_DIR", None)
        output, cost = _timed("build-db", "--json")
        print(f"first build, compiling included: {cost}")
        for _ in repeats:
            print(f"build, kernels cached: {_timed('build-db', '--force')[1]}")
        table = json.loads(output)
        move_bits = 8 * table["move_table_bytes"] / table["states"]
        print(f"table: {table['bytes'] / 1e6:.1f} MB; move table {move_bits:.3f} bits per state")
        for _ in repeats:
            print(f"--help: {_timed('--help')[1]}")
        _time_look_ups()


if __name__ == "__main__":
    main()
