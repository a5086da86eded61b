import pytest

from tui2048.solver.advice.value import Value
from tui2048.solver.tables.source import Source
from tui2048.text.values import (
    format_luck,
    format_margin,
    format_range,
    format_regret,
    format_value,
    round_estimate,
)

EXACT, BOUND, ESTIMATE = Source


def test_a_margin_covers_the_rounding_of_its_figure():
    regret = Value(50_438.0, ESTIMATE)
    assert format_regret(regret, None) + format_margin(regret, 1.7, None) == "≈50,400 ± 39.7"
    assert format_margin(regret, 0.0, None) == ""
    assert (
        format_range((Value(50_436.3, ESTIMATE), Value(50_439.7, ESTIMATE))) == "50,400 to 50,500"
    )
    assert format_range((Value(3.6, ESTIMATE), Value(998.2, ESTIMATE))) == "3 to 999"


def test_text_marks_what_is_not_exact():
    bound, smaller = Value(1234.56, BOUND), Value(1234.0, BOUND)
    assert format_value(bound, None) == "≥1,234.6"
    assert format_value(Value.exact(0.5), 512) == "50.000%"
    assert format_regret(bound - smaller, None) == "≈0.56"
    assert format_luck(smaller - bound, None) == "≈−0.56"
    assert format_luck(Value.exact(-0.001), None) == "0.00"


@pytest.mark.parametrize(
    ("chance", "text"),
    [(0.0, "0.000%"), (2**-24, "0.00001%"), (3.6e-6, "0.00036%"), (6e-6, "0.001%")],
)
def test_a_slim_chance_is_not_shown_as_none(chance, text):
    assert format_value(Value.exact(chance), 1792) == text


@pytest.mark.parametrize(
    ("number", "goal", "text"),
    [
        (64_180.8, None, "≈+64,200"),
        (-1234.5, None, "≈−1,230"),
        (99.96, None, "≈+100"),
        (46.54, None, "≈+46.5"),
        (0.0, None, "≈0.0"),
        (0.123456, 512, "≈+12.3%"),
    ],
)
def test_an_estimate_has_at_most_three_digits(number, goal, text):
    assert format_luck(Value(number, ESTIMATE), goal) == text
    assert format_value(Value(abs(number), ESTIMATE), goal) == text.replace("+", "").replace(
        "−", ""
    )


def test_a_charts_axis_rounds_an_estimate_alike():
    assert [round_estimate(number) for number in (64_180.8, 0.123456, 0)] == [64_200, 0.123, 0]
