"""The figures of an explanation, against plain recursion."""

import pytest
from hypothesis import given, settings
from pytest import approx

from tests.positions import positions
from tests.review.advisors import BOARD, Altered, exact, labelled, moves_only, only_ages
from tests.review.why.plain import Plain, following, parse
from tui2048.db.support.errors import InputError
from tui2048.game.rules import legal_moves, place
from tui2048.review.why.explain import explain
from tui2048.review.why.explanation import LOOKAHEAD_MOVES, Cause
from tui2048.review.why.future import SearchLimits
from tui2048.review.why.next_tile import installed_tile_advisor, next_tile
from tui2048.solver.advice.advice import Advice, NoAdviceError
from tui2048.solver.advice.advisor import open_advisor
from tui2048.solver.rules.board import Board, Move
from tui2048.solver.tables.source import Source
from tui2048.solver.tables.spec import SpawnRule

CROWDED = parse("16,8,2/4,2,0")


@pytest.mark.parametrize("goal", [None, 32])
def test_figures_match_plain_recursion(tables, goal):
    tables(BOARD, goal=goal)
    advisor = open_advisor(BOARD, goal)
    plain, close = Plain(advisor), 1e-6 if goal else 0.01

    @settings(max_examples=25)
    @given(positions(BOARD) | positions(BOARD).map(lambda position: position.transposed()))
    def check(position):
        explanation = explain(advisor, position)
        assert tuple(explanation.moves) == legal_moves(position)
        for move, outlook in explanation.moves.items():
            assert (outlook.afterstate, outlook.points) == plain.play(position, move)
            chances = {tile.position: tile.chance for tile in outlook.spawns}
            assert chances == approx(dict(following(outlook.afterstate)))
            for tile in outlook.spawns:
                assert tile.position == place(outlook.afterstate, tile.spawn)
                assert tile.value.number == approx(plain.value(tile.position), abs=close)
            mean = sum(tile.chance * tile.value.number for tile in outlook.spawns)
            assert outlook.points + mean == approx(outlook.value.number, abs=close)
            risks = [plain.risk(outlook.afterstate, moves) for moves in range(LOOKAHEAD_MOVES + 1)]
            assert [risk.number for risk in outlook.risk] == approx(risks)
            assert {risk.source for risk in outlook.risk} == {Source.EXACT}
        for comparison in explanation.comparisons.values():
            if comparison.line:
                check_line(plain, position, comparison, close)

    check()


def check_line(plain, position, comparison, close):
    line, move, baseline, chance = (
        comparison.line,
        comparison.other.move,
        plain.value(position),
        1.0,
    )
    for index, step in enumerate(line.steps):
        afterstate, points = plain.play(position, move)
        position, move, baseline = place(afterstate, step.spawn), step.reply, baseline - points
        assert (step.position, step.reply) == (position, plain.hint(position))
        assert step.chance == approx(dict(following(afterstate))[position])
        assert step.loss.number == approx(baseline - plain.value(position), abs=close)
        chance *= step.chance if index <= line.critical_step else 1
    assert line.chance == approx(chance)
    assert line.critical_step == len(line.steps) - 1 or position.is_dead


def test_a_sampled_risk_is_close_and_never_called_exact(tables):
    tables(BOARD)
    advisor, position = open_advisor(BOARD), parse("16,2,0/4,0,2")
    whole = explain(advisor, position).moves[Move.DOWN].risk
    sampled = explain(advisor, position, limits=SearchLimits(20, (0,))).moves[Move.DOWN].risk
    assert sampled[0] == whole[0]
    assert sampled[-1].source is Source.ESTIMATE
    assert sampled[-1].number != whole[-1].number
    assert sampled[-1].number == approx(whole[-1].number, rel=0.3)
    for part, truth in zip(sampled, whole, strict=True):
        assert part.source is Source.ESTIMATE or part.number == approx(truth.number)


def test_risk_is_a_bound_where_the_hints_run_out():
    whole = explain(exact(), CROWDED).moves[Move.RIGHT].risk
    risk = explain(only_ages(range(40)), CROWDED).moves[Move.RIGHT].risk
    assert risk[0] == whole[0]
    assert risk[-1].source is Source.BOUND
    assert risk[-1].number < whole[-1].number


def test_on_4x3_only_the_first_risks_are_exact():
    advisor = open_advisor(Board(4, 3))
    explanation = explain(advisor, parse("2048,512,64,2/1024,256,16,16/2,2,4,8"))
    plain = Plain(advisor)
    for outlook in explanation.moves.values():
        assert {tile.value.source for tile in outlook.spawns if tile.reply} == {Source.ESTIMATE}
        assert outlook.risk[-1].source is Source.ESTIMATE
        known = [risk.number for risk in outlook.risk if risk.source is Source.EXACT]
        assert len(known) >= 3
        assert known == approx([plain.risk(outlook.afterstate, at) for at in range(len(known))])


def test_losses_between_bounds_are_estimates():
    comparison = explain(labelled(Source.BOUND), CROWDED).against()
    assert comparison.gap.source is Source.ESTIMATE
    assert {tile.loss.source for tile in comparison.other.spawns} == {Source.ESTIMATE}


def test_the_rival_is_the_chosen_move_or_else_the_first_that_is_worse():
    explanation = explain(exact(), parse("2,0,2/4,16,4"))
    assert explanation.advice.best is Move.LEFT
    assert explanation.against(Move.RIGHT).cause is Cause.TIE
    assert explanation.against().other.move is explanation.against(Move.LEFT).other.move is Move.UP
    with pytest.raises(InputError, match="down is not a legal move"):
        explanation.against(Move.DOWN)
    assert explain(exact(), parse("2,4,8/4,8,16")).against() is None


def test_the_next_tile_has_a_chance_once_its_table_is_there(tables):
    assert next_tile(CROWDED) == 32
    assert installed_tile_advisor(CROWDED) is None
    tables(BOARD, goal=32)
    explanation = explain(exact(), CROWDED, installed_tile_advisor(CROWDED))
    chances = {move: outlook.tile_chance.number for move, outlook in explanation.moves.items()}
    assert explanation.next_tile == 32
    assert chances == approx(exact(32).move_values(CROWDED), abs=1e-6)


def test_what_cannot_be_explained_says_why(tables):
    with pytest.raises(NoAdviceError, match="moves-only"):
        explain(moves_only(), CROWDED)
    table = tables("2x2", spawn=SpawnRule.WORST)
    with pytest.raises(InputError, match="worst cell"):
        explain(open_advisor(Board(2, 2), table=table.spec.name), parse("2,2/0,0"))


def test_estimates_that_follow_an_exact_value_are_lifted_to_it():
    def weaker(position, advice):
        if position == CROWDED or not advice.best:
            return advice
        values = {move: 0.8 * value for move, value in advice.values.items()}
        return Advice(advice.best, values, dict.fromkeys(values, Source.ESTIMATE), Source.ESTIMATE)

    lifted, truth = explain(Altered(weaker), CROWDED), explain(exact(), CROWDED)
    for move, outlook in lifted.moves.items():
        values = [tile.value.number for tile in truth.moves[move].spawns]
        assert [tile.value.number for tile in outlook.spawns] == approx(values)
        assert {tile.value.source for tile in outlook.spawns if tile.reply} == {Source.ESTIMATE}
    assert lifted.against().cause is truth.against().cause
