import pytest

from tui2048.solver.advice.value import Value, mean, total
from tui2048.solver.tables.source import Source

EXACT, BOUND, ESTIMATE = Source


@pytest.mark.parametrize(
    ("left", "right", "of_sum", "of_difference"),
    [
        (EXACT, EXACT, EXACT, EXACT),
        (EXACT, BOUND, BOUND, ESTIMATE),
        (BOUND, BOUND, BOUND, ESTIMATE),
        (EXACT, ESTIMATE, ESTIMATE, ESTIMATE),
        (BOUND, ESTIMATE, ESTIMATE, ESTIMATE),
    ],
)
def test_arithmetic_gives_the_source(left, right, of_sum, of_difference):
    five, three = Value(5, left), Value(3, right)
    assert five + three == three + five == total([five, three]) == Value(8, of_sum)
    assert mean([five, three]) == Value(4, of_sum)
    assert five - three == -(three - five) == Value(2, of_difference)


def test_a_negated_bound_is_no_lower_bound():
    assert -Value(5, BOUND) == Value(-5, ESTIMATE)
