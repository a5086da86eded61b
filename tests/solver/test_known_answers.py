"""Published figures: Yamashita, Kaneko and Nakayashiki (2022), Kaneko and Yamashita, Galebach
(2014), with further digits from an independent float64 solver.
"""

import pytest

from tui2048.formats.positions import parse_position
from tui2048.solver.advice.advisor import TableAdvisor
from tui2048.solver.build.count import count_ages
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.tables.spec import SpawnRule
from tui2048.solver.tables.stats import figures_by_age


def advisor_of(table):
    return TableAdvisor(table.spec.board, table.spec.goal, [table])


@pytest.mark.parametrize(
    ("board", "states", "afterstates", "new_game", "two_twos"),
    [
        ("2x2", 110, 67, 66.964149, 67.696264),
        ("3x2", 21_752, 14_883, 480.258272, 480.986447),
        ("4x2", 4_980_767, 3_406_686, 2641.873036, 2642.600314),
        ("3x3", 48_713_519, 31_431_374, 5468.486797, 5469.214070),
    ],
)
def test_counts_and_values(shelf, board, states, afterstates, new_game, two_twos):
    table = shelf(board)
    assert (table.states, table.afterstates) == (states, afterstates)
    assert table.value == pytest.approx(new_game, abs=1e-6)
    size = table.spec.board
    opening = Position((2, 2) + (0,) * (size.cells - 2), size.width)
    assert advisor_of(table).advise(opening).value == pytest.approx(two_twos, abs=0.005)


def test_3x3_terminal_states_and_size(shelf):
    table = shelf("3x3")
    assert sum(age["terminal_states"] for age in figures_by_age(table)) == 7_388_502
    assert table.size <= 130e6
    assert 8 * table.move_table_size / table.states <= 1.6


@pytest.mark.parametrize(
    ("position", "values"),
    [
        ("4,2,0/32,4,2/128,64,8", {"right": 4239.881417, "up": 4197.381742}),
        ("4,128,128/512,64,4/2,0,8", {"left": 310.125832, "right": 309.696917, "down": 30.969131}),
    ],
)
def test_3x3_positions(shelf, position, values):
    advice = advisor_of(shelf("3x3")).advise(parse_position(position))
    assert advice.values == pytest.approx(values, abs=0.002)
    assert advice.best == max(values, key=values.get)


@pytest.mark.parametrize(
    ("board", "best", "worst"),
    [
        ("2x2", 69.503373, 63.729639),
        ("3x2", 521.883408, 418.372667),
        ("4x2", 3137.890092, 1790.050711),
    ],
)
def test_best_and_worst_spawns(shelf, board, best, worst):
    assert shelf(board, spawn=SpawnRule.BEST).value == pytest.approx(best, abs=1e-6)
    assert shelf(board, spawn=SpawnRule.WORST).value == pytest.approx(worst, abs=1e-6)


@pytest.mark.parametrize(
    ("goal", "chance"), [(256, 0.99570964), (512, 0.73677418), (1024, 0.01133788)]
)
def test_3x3_goals(shelf, goal, chance):
    assert shelf("3x3", goal=goal).value == pytest.approx(chance, abs=1e-8)


@pytest.mark.parametrize(
    ("board", "goal", "chance"),
    [
        ("3x2", 64 + 32, 0.87108540),
        ("3x2", 64 + 32 + 16, 0.79923285),
        ("4x2", 256 + 128, 0.75828803),
    ],
)
def test_goals_of_several_tiles(shelf, board, goal, chance):
    assert shelf(board, goal=goal).value == pytest.approx(chance, abs=1e-8)


def test_4x3_endgame(shelf):
    start = parse_position("8192,4096,2048,1024/64,128,256,512/2,0,0,2")
    table = shelf("4x3", start=start)
    assert (table.states, table.afterstates) == (1861, 1062)
    assert table.value == pytest.approx(34.028873, abs=1e-6)
    assert advisor_of(table).advise(start.transposed()).value == pytest.approx(34.028873, abs=0.002)


def test_4x3_first_ages_counted_in_two_sittings():
    count_ages(Board(4, 3), 50)
    states = {count.age: count.states for count in count_ages(Board(4, 3), 100)}
    known = {4: 22, 6: 72, 8: 172, 10: 366, 20: 6186, 50: 377_078, 100: 3_716_734}
    assert {age: states[age] for age in known} == known
    assert count_ages(Board(4, 3), 9)[-1][:2] == (8, 172)
