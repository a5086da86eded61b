"""Draws the charts of solver.md: `python -m scripts.figures [FOLDER]`. It builds three 3x3 tables.

The 4x3 chart shows the ages that `tui2048 db count --board 4x3` has counted, if any. With the
folder of a finished `scripts.solve_4x3`, it also draws the best 4x3 value by age.
"""

import math
import sys
from pathlib import Path

from scripts.solve_4x3 import RESULTS
from tui2048.db.tables.checkpoint import read_arrays
from tui2048.solver.build.build import build_table
from tui2048.solver.build.count import CountSoFar, count_folder
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import SpawnRule, TableSpec
from tui2048.solver.tables.stats import figures_by_age

Series = list[tuple[int, float]]
Chart = tuple[str, dict[str, Series]]

WIDTH, HEIGHT = 440, 220
LEFT, RIGHT, TOP, BOTTOM = 56, 16, 44, 26
COLOURS = ("#1f6fb2", "#c4561b", "#3b8a4e")


def _round_up(number: float) -> float:
    steps = (step * 10.0**power for power in range(-2, 12) for step in (1, 1.4, 2, 4, 6, 8))
    return next(step for step in steps if step >= number)


def _label(number: float) -> str:
    return f"{number / 1e6:g} M" if number >= 1e6 else f"{number:,g}"


def _text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{words}</text>'


def _panel(chart: Chart) -> str:
    title, lines = chart
    last_age = 2 ** math.ceil(math.log2(max(age for series in lines.values() for age, _ in series)))
    top = _round_up(max(value for series in lines.values() for _, value in series))

    def place(age: float, value: float) -> tuple[float, float]:
        plot_width, plot_height = WIDTH - LEFT - RIGHT, HEIGHT - TOP - BOTTOM
        return LEFT + plot_width * age / last_age, HEIGHT - BOTTOM - plot_height * value / top

    parts = [_text(LEFT, 18, title, 'font-weight="bold"')]
    for value in (0, top / 2, top):
        y = place(0, value)[1]
        parts.append(f'<path d="M{LEFT} {y:.0f}H{WIDTH - RIGHT}" stroke="#ddd"/>')
        parts.append(_text(LEFT - 6, y + 4, _label(value), 'text-anchor="end"'))
    for age in range(0, last_age + 1, last_age // 4):
        label = str(age) if age else "age 0"
        x = min(place(age, 0)[0], WIDTH - 4 * len(label))  # The last one must not be cut off.
        parts.append(_text(x, HEIGHT - 9, label, 'text-anchor="middle"'))
    for number, (name, series) in enumerate(lines.items()):
        placed = (place(age, value) for age, value in series)
        points = " ".join(f"{x:.1f},{y:.0f}" for x, y in placed)
        parts.append(f'<polyline points="{points}" fill="none" stroke="{COLOURS[number]}"/>')
        parts.append(_text(LEFT + 120 * number, 34, name, f'fill="{COLOURS[number]}"'))
    return "".join(parts)


def _write(name: str, charts: list[Chart]) -> None:
    width, height = WIDTH * min(len(charts), 2), HEIGHT * math.ceil(len(charts) / 2)
    panels = [
        f'<g transform="translate({number % 2 * WIDTH} {number // 2 * HEIGHT})">'
        f"{_panel(chart)}</g>\n"
        for number, chart in enumerate(charts)
    ]
    (Path(__file__).parent.parent / "docs" / name).write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="12" fill="#333">\n'
        f'<rect width="{width}" height="{height}" fill="#fff"/>\n{"".join(panels)}</svg>\n',
        encoding="utf-8",
    )


def _draw_swept(folder: Path) -> None:
    results = read_arrays(folder / RESULTS)
    if results is None or results["next_age"] > 2:
        raise SystemExit(f"{folder} holds no finished sweep")
    by_age = enumerate(results["best_values"].tolist())
    best = [(2 * half_age, value) for half_age, value in by_age if not math.isnan(value)]
    _write("values-4x3.svg", [("Value of the best afterstate", {"": best})])


def main() -> None:
    if sys.argv[1:]:
        _draw_swept(Path(sys.argv[1]))
    by_rule = {
        rule: figures_by_age(build_table(TableSpec(Board(3, 3), spawn=rule))) for rule in SpawnRule
    }

    def series(figure: str, rule: SpawnRule = SpawnRule.RANDOM) -> Series:
        return [(age["age"], age[figure]) for age in by_rule[rule] if age[figure] is not None]

    best_values = {f"{rule} spawns": series("best_value", rule) for rule in SpawnRule}
    charts = [
        ("Positions", {"states": series("states"), "afterstates": series("afterstates")}),
        ("Value of the best afterstate", best_values),
        ("Share of afterstates that end the game", {"": series("terminal_share")}),
        ("Share of states with a second move within 1 point", {"": series("alternative_share")}),
        ("Mean empty cells of an afterstate", {"": series("mean_empty_cells")}),
        ("Mean gap between the best move and the others", {"": series("mean_gap")}),
    ]
    _write("figures-3x3.svg", charts)
    if ages := CountSoFar(Board(4, 3), count_folder(Board(4, 3))).ages[:1023]:
        states: Series = [(count.age, count.states) for count in ages]
        afterstates: Series = [(count.age, count.afterstates) for count in ages]
        _write("figures-4x3.svg", [("Positions", {"states": states, "afterstates": afterstates})])


if __name__ == "__main__":
    main()
