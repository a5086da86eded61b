"""What people who train agents use: environments, arrays of exponents, and grades."""

import copy
import pickle
import re
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from hypothesis import given
from hypothesis import strategies as st

import tui2048
from scripts import train_agent
from tests.plain_solver import plain_solver
from tests.positions import positions
from tui2048 import Board, InputError, Position
from tui2048.game.rules import slide
from tui2048.solver.rules.board import BOARDS, MOVES

SMALL = Board(3, 2)


def name(board):
    return f"tui2048.gym:tui2048/{board}-v0"


def tiles_of(exponents):
    return np.where(exponents > 0, 2**exponents, 0)


def position_of(exponents):
    return Position(tuple(tiles_of(exponents).ravel().tolist()), exponents.shape[1])


@pytest.fixture
def small(tables):
    tables(SMALL)
    return tui2048.open_table(SMALL)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("board", BOARDS, ids=str)
@pytest.mark.parametrize(
    "options", [{"render_mode": "ansi"}, {"render_mode": "rgb_array", "goal": 16}]
)
def test_each_environment_passes_the_checker(board, options, tables):
    tables(SMALL)
    env = gymnasium.make(name(board), values=board == SMALL, **options)
    check_env(env.unwrapped)
    assert env.reset(seed=1)[0].shape == (board.height, board.width)


def check_step(before, action, after, reward, is_over, mask):
    """By the plain rules. Returns the tile that spawned, or 0."""
    slid, position = slide(position_of(before), MOVES[action]), position_of(after)
    assert (is_over, reward) == (position.is_dead, slid.points if slid else 0)
    assert mask.tolist() == [slide(position, move) is not None for move in MOVES]
    expected = slid.afterstate if slid else position_of(before)
    cells = zip(expected.tiles, position.tiles, strict=True)
    changes = [(old, new) for old, new in cells if old != new]
    assert changes in ([[(0, 2)], [(0, 4)]] if slid else [[]])
    return changes[0][1] if slid else 0


def test_a_game_follows_the_rules_with_true_values_and_regrets(small):
    env, rng = gymnasium.make(name(SMALL), values=True), np.random.default_rng(1)
    (after, info), is_over = env.reset(seed=1), False
    while not is_over:
        before, truth = after, plain_solver(SMALL).move_values(position_of(after))
        expected = [truth.get(move, -np.inf) for move in MOVES]
        assert info["move_values"].tolist() == pytest.approx(expected, abs=0.01)
        action = rng.integers(4)
        after, reward, is_over, is_cut, info = env.step(action)
        check_step(before, action, after, reward, is_over, info["action_mask"])
        regret = max(expected) - truth.get(MOVES[action], max(expected))
        assert info["regret"] == pytest.approx(regret, abs=0.01)
        assert (info["is_exact"], info["is_regret_exact"], is_cut) == (True, True, False)


def test_the_last_regret_of_a_4x3_game_is_an_estimate():
    env = gymnasium.make(name("4x3"), values=True)
    (_, info), is_over = env.reset(seed=1), False
    while not is_over:
        *_, is_over, _, info = env.step(info["action_mask"].argmax())
    assert (info["is_exact"], info["is_regret_exact"]) == (True, False)


def test_many_games_follow_the_rules_and_start_again_a_step_after_they_end():
    envs, rng = gymnasium.make_vec(name("4x2"), 30), np.random.default_rng(1)
    after, ended, spawns = envs.reset(seed=1)[0], np.zeros(30, bool), []
    for _ in range(150):
        before, were_over, actions = after, ended, rng.integers(4, size=30)
        after, rewards, ended, _, info = envs.step(actions)
        rows = zip(before, actions, after, rewards, ended, info["action_mask"], strict=True)
        spawns += [None if were_over[game] else check_step(*row) for game, row in enumerate(rows)]
        assert all(position_of(board).is_opening for board in after[were_over])
        assert not rewards[were_over].any()
    assert spawns.count(None) > 30
    assert spawns.count(4) / spawns.count(2) == pytest.approx(1 / 9, abs=0.02)
    assert after in envs.observation_space
    assert type(envs).__name__ == "VectorEnv2048"


def test_many_games_are_cut_short_and_reset_one_by_one():
    envs, left = gymnasium.make_vec(name("4x3"), 2, max_episode_steps=3), np.zeros(2, int)
    envs.reset(seed=1)
    before = envs.step(left)[0]
    assert (envs.reset(options={"reset_mask": [True, False]})[0][1] == before[1]).all()
    cuts = [envs.step(left)[3].tolist() for _ in range(4)]
    assert cuts == [[False, False], [False, True], [True, False], [False, False]]


def test_a_limit_of_minus_one_step_is_no_limit():
    envs = gymnasium.make_vec(name("4x3"), 2, max_episode_steps=-1)
    envs.reset(seed=1)
    assert not envs.step(np.zeros(2, int))[3].any()
    with pytest.raises(InputError, match="max_episode_steps"):
        gymnasium.make_vec(name("4x3"), 2, max_episode_steps=0)


def test_a_copy_of_an_environment_goes_on_alike(small):
    env = gymnasium.make(name(SMALL), values=True)
    action = env.reset(seed=1)[1]["action_mask"].argmax()
    envs = env, copy.deepcopy(env), pickle.loads(pickle.dumps(env))
    assert len({str(each.step(action)) for each in envs}) == 1
    assert copy.deepcopy(small) is small


def test_a_board_is_rendered_as_text(capsys):
    env = gymnasium.make(name("2x2"), render_mode="ansi")
    rows = tiles_of(env.reset(seed=3)[0]).tolist()
    shown = [line.replace(".", "0").split() for line in env.render().splitlines()]
    assert shown == [[str(tile) for tile in row] for row in rows]
    gymnasium.make(name("2x2"), render_mode="human").reset(seed=3)
    assert capsys.readouterr().out == env.render() + "\n"


def test_a_frame_shows_each_tile_in_its_place():
    def cells(position):
        env = gymnasium.make(name("4x3"), render_mode="rgb_array", position=position)
        env.reset()
        frame = env.render()
        assert (frame.shape, frame.dtype) == ((224, 296, 3), np.uint8)
        return [cell for row in np.vsplit(frame[8:, 8:], 3) for cell in np.hsplit(row, 4)]

    tiles = [0, *(8192 >> number for number in range(11))]
    forwards, backwards = cells(tiles), cells(tiles[::-1])
    assert np.array_equal(forwards, backwards[::-1])
    assert len({cell.tobytes() for cell in forwards}) == 12
    eight, background = forwards[-1][:64, :64], (0xF6, 0xB2, 0x6B)
    dots = (eight != background).any(axis=2)[20:50:6, 26:44:6]
    assert dots.tolist() == [[1, 1, 1], [1, 0, 1], [1, 1, 1], [1, 0, 1], [1, 1, 1]]
    envs = gymnasium.make_vec(name("2x2"), 3, render_mode="rgb_array")
    envs.reset()
    assert [frame.shape for frame in envs.render()] == [(152, 152, 3)] * 3


def test_the_masks_have_a_bool_for_each_action():
    env, envs = gymnasium.make(name(SMALL)), gymnasium.make_vec(name(SMALL), 2)
    for each, masks_of in ((env, env.get_wrapper_attr("action_masks")), (envs, envs.action_masks)):
        each.reset(options={"position": "2,4,0/8,2,0"})
        masks_of()[:] = True  # The caller's own copy.
        assert masks_of().dtype == bool
        assert (masks_of() == [False, True, False, False]).all()
    assert envs.action_masks().shape == (2, 4)


def test_a_position_holds_for_one_reset_or_for_every_game():
    usual, once = Position((2, 2, 4, 8, 16, 32), 3), Position((0, 0, 64, 0, 4, 2), 3)
    env = gymnasium.make(name(SMALL))
    assert position_of(env.reset(options={"position": once.rows})[0]) == once
    assert position_of(env.reset()[0]).is_opening
    envs = gymnasium.make_vec(name(SMALL), 2, position=usual, max_episode_steps=1)
    assert list(map(position_of, envs.reset()[0])) == [usual, usual]
    boards, _ = envs.reset(options={"position": str(once), "reset_mask": [False, True]})
    assert list(map(position_of, boards)) == [usual, once]
    assert envs.step([0, 0])[1].tolist() == [4, 0]
    assert list(map(position_of, envs.step([0, 0])[0])) == [usual, usual]


@pytest.mark.parametrize(
    ("position", "message"),
    [
        ("2,2/0,0", "2 rows of 3"),
        ("2,2/0,0/0,0", "2 rows of 3"),
        ("2,4,2/4,2,4", "no legal move"),
        ("32,8,0/0,0,0", "has made the goal 32"),
        (Position((3, 3, 0, 0, 0, 0), 3), "3 is not a tile"),
    ],
)
def test_a_position_that_starts_no_game_is_refused(position, message):
    with pytest.raises(InputError, match=message):
        gymnasium.make(name(SMALL), goal=32, position=position)
    with pytest.raises(InputError, match=message):
        gymnasium.make_vec(name(SMALL), 2, goal=32).reset(options={"position": position})


def test_making_the_goal_is_the_one_reward_and_ends_the_game():
    env = gymnasium.make(name(SMALL), goal="32+16+8").unwrapped
    env.reset(seed=1, options={"position": "32,16,0/4,2,2"})
    assert env.step(0)[1:3] == (0, False)
    won, reward, is_over, _, info = env.step(0)
    assert (reward, is_over, info["action_mask"].any()) == (1, True, False)
    for action in range(4):
        assert str(env.step(action)[:3]) == str((won, 0.0, True))
    with pytest.raises(InputError, match="a goal on 3x2"):
        gymnasium.make(name(SMALL), goal=4096)


def test_best_play_makes_a_goal_as_often_as_its_values_say(small):
    envs = gymnasium.make_vec(name(SMALL), 2000, goal="64+32+16", values=True)
    (_, info), wins, has_ended = envs.reset(seed=1), 0, np.zeros(2000, bool)
    assert info["move_values"].max(axis=1).mean() == pytest.approx(0.7992, abs=0.001)
    while not has_ended.all():
        boards, rewards, ended, _, info = envs.step(info["move_values"].argmax(axis=1))
        assert not info["regret"].any()
        assert rewards[ended].tolist() == [position_of(end).has_made(112) for end in boards[ended]]
        wins, has_ended = wins + rewards[~has_ended].sum(), has_ended | ended
    assert wins / 2000 == pytest.approx(0.7992, abs=0.03)
    with pytest.raises(InputError, match="table for 32 on 3x2"):
        gymnasium.make(name(SMALL), goal=32, values=small)


@pytest.mark.parametrize("action", [4, -1, 1.0, "left", [0], None])
def test_a_senseless_action_is_refused(action):
    env = gymnasium.make(name(SMALL)).unwrapped
    env.reset()
    with pytest.raises(InputError, match="action"):
        env.step(action)


def test_values_come_only_from_a_table_of_that_board(small):
    assert "regret" in gymnasium.make_vec(name(SMALL), 2, values=small).reset()[1]
    with pytest.raises(InputError, match="points on 2x2"):
        gymnasium.make(name("2x2"), values=small)


@given(st.sampled_from(BOARDS).flatmap(positions))
def test_slides_are_those_of_the_plain_rules(position):
    position = position.landscape()
    exponents = np.log2(np.maximum([position.rows], 1)).astype(int)
    slides = [each[0] for each in tui2048.slide_many(exponents)]
    for move, afterstate, reward, is_legal in zip(MOVES, *slides, strict=True):
        slid = slide(position, move)
        expected = (slid.afterstate, slid.points, True) if slid else (position, 0, False)
        assert (position_of(afterstate), reward, is_legal) == expected


@pytest.mark.parametrize(
    ("exponents", "message"),
    [
        (np.zeros((3, 3), int), "shape"),
        (np.zeros((1, 3, 3)), "float64"),
        (np.zeros((1, 4, 3), int), "longer side last"),
        (np.zeros((1, 4, 4), int), "no 4x4 board"),
        (np.full((1, 3, 3), 256), "0 to 10, not 256"),
    ],
)
def test_senseless_exponents_are_refused(exponents, message):
    with pytest.raises(InputError, match=message):
        tui2048.slide_many(exponents)


def test_a_batched_policy_gives_actions_or_ratings(small):
    def ratings(boards):
        return small.probe_many(tiles_of(boards)).values

    def actions(boards):
        return np.nanargmax(ratings(boards), axis=1)

    grade = tui2048.grade_policy(ratings, small, games=50, batched=True)
    assert grade == tui2048.grade_policy(actions, small, games=50, batched=True)
    assert (grade.regret, grade.combined_mean) == (0, pytest.approx(480.258, abs=0.02))
    assert grade.mean != tui2048.grade_policy(actions, small, games=50, seed=1, batched=True).mean


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda boards: np.zeros(len(boards), int), "left, which changes nothing"),
        (lambda boards: np.full((len(boards), 4), np.nan), "NaN"),
        (lambda boards: 0, r"shape \(200,\) or ratings"),
        (lambda boards: (np.zeros(len(boards), int), None), "not a tuple"),
    ],
)
def test_a_batched_policy_that_makes_no_sense_is_refused(small, answer, message):
    with pytest.raises(InputError, match=message):
        tui2048.grade_policy(answer, small, batched=True)


@pytest.mark.parametrize("blind_share", [1, 0.2, 0.01])
def test_the_combined_mean_is_the_surest_and_its_error_is_honest(small, blind_share):
    rng = np.random.default_rng(1)

    def policy(boards):
        noise = 1e6 * rng.random((len(boards), 4)) * (rng.random((len(boards), 1)) < blind_share)
        return small.probe_many(tiles_of(boards)).values + noise

    truth = tui2048.grade_policy(policy, small, games=3_000, seed=-1, batched=True)
    grades = [tui2048.grade_policy(policy, small, seed=seed, batched=True) for seed in range(8)]
    assert all(each.combined_stderr <= min(each.stderr, each.adjusted_stderr) for each in grades)
    errors = [(each.combined_mean - truth.combined_mean) / each.combined_stderr for each in grades]
    assert 0.4 < np.sqrt(np.mean(np.square(errors))) < 1.7


def test_the_example_agent_learns(tables, monkeypatch, capsys):
    tables("3x3")
    monkeypatch.setattr(sys, "argv", ["", "--steps=2000", "--games=50"])
    train_agent.main()
    share = float(re.search(r"([\d.]+)% of the optimum", capsys.readouterr().out)[1])
    assert 15 < share < 100  # Random play has 3%.
