import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.positions import positions
from tui2048.db.support.errors import InputError
from tui2048.db.support.jit import kernel
from tui2048.formats.positions import parse_position
from tui2048.formats.tiles import parse_goal
from tui2048.solver.rules.board import BOARDS, Board
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.rules.moves import has_made, pack

goals = st.sets(st.integers(3, 13), min_size=1).map(
    lambda exponents: sum(2**exponent for exponent in exponents)
)


@kernel
def packed_has_made(packed, goal):
    return has_made(packed, goal)


@pytest.mark.parametrize(
    ("position", "is_made"),
    [
        ("1024,512,0/0,0,0/0,0,2", True),
        ("1024,0,1024,0/0,0,0,0/0,0,0,2", True),
        ("2048,0,0,0/0,0,0,0/0,0,0,2", True),
        ("1024,256,256/128,0,0/0,0,2", False),
        ("512,512,512/0,0,0/0,0,2", False),
    ],
)
def test_what_makes_1024_with_512(position, is_made):
    assert parse_position(position).has_made(1536) == is_made


@pytest.mark.parametrize(
    ("position", "is_made"),
    [
        ("1024,512,256/0,0,0/0,0,2", True),
        ("1024,512,512,0/0,0,0,0/0,0,0,2", True),
        ("1024,1024,0,0/0,0,0,0/0,0,0,2", True),
        ("1024,512,128/128,0,0/0,0,2", False),
        ("1024,256,256/256,0,0/0,0,2", False),
        ("512,512,512/256,0,0/0,0,2", False),
    ],
)
def test_what_makes_1024_with_512_and_256(position, is_made):
    assert parse_position(position).has_made(1792) == is_made


@given(st.sampled_from(BOARDS).flatmap(positions))
def test_kernels_see_every_goal_near_a_positions_own_tiles(position):
    nearby = range(max(position.age // 8 * 8 - 256, 8), min(position.age + 16, 2**14), 8)
    for goal in nearby:
        assert packed_has_made(pack(position), goal) == position.has_made(goal)


@given(st.sampled_from(BOARDS).flatmap(positions), goals)
def test_kernels_see_a_goal_as_the_game_does(position, goal):
    assert packed_has_made(pack(position), goal) == position.has_made(goal)
    assert not packed_has_made(pack(position), 0)


@given(goals)
def test_a_goal_is_read_from_its_name_or_its_sum(goal):
    assert parse_goal(goal_name(goal)) == parse_goal(str(goal)) == goal


def test_the_smaller_tile_may_come_first():
    assert goal_name(parse_goal(" 512 + 1024 ")) == "1024+512"
    assert goal_name(parse_goal("256+1k+512")) == "1024+512+256"


@pytest.mark.parametrize("text", ["512+512", "1000+536", "1024+0", "1024+", "512+256+256", "-8"])
def test_what_is_no_goal(text):
    with pytest.raises(InputError):
        parse_goal(text)


@pytest.mark.parametrize("goal", [-8, 0, 4, 512 + 4, 2048, 2048 + 8, 512 + 256 + 4])
def test_what_is_no_goal_on_3x3(goal):
    with pytest.raises(InputError, match=r"as in 1024\+512"):
        Board(3, 3).check_goal(goal)
