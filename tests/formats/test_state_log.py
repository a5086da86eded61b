"""Researchers' logs of states, and the moves that they leave unknown."""

import gzip

import pytest

import tui2048
from tests.formats.writers import rpl1_text, state_log
from tests.games import played_game
from tui2048.db.support.errors import InputError
from tui2048.formats.files import files_named, games_in, games_in_file, read_each
from tui2048.formats.games import MAX_BYTES, parse_game
from tui2048.formats.practice import read_material
from tui2048.game.record import Record
from tui2048.game.rules import place, slide, spawns_in
from tui2048.solver.rules.board import Board, Move

GAMES = [played_game(Board(3, 3), seed) for seed in range(30)]
LOG, AFTERSTATES = state_log(*GAMES), state_log(*GAMES, of_afterstates=True)
FIRST = state_log(GAMES[0])


def moves_that_fit(step):
    afterstates = {move: slid.afterstate for move in Move if (slid := slide(step.before, move))}
    return [
        move
        for move, afterstate in afterstates.items()
        if any(place(afterstate, spawn) == step.after for spawn in spawns_in(afterstate))
    ]


def read_all(name):
    return [game.read() for game in games_in_file(str(name))]


@pytest.fixture
def log(tmp_path):
    (tmp_path / "state.txt").write_text(LOG)
    (tmp_path / "after-state.txt").write_text(AFTERSTATES)
    return tmp_path / "state.txt"


def test_states_alone_give_every_move_that_can_be_told_but_the_last():
    records = tui2048.read_games(LOG)
    assert any(record.unknown_moves for record in records)
    for record, game in zip(records, GAMES, strict=True):
        for step, true in zip(record.steps(), list(game.steps())[:-1], strict=True):
            assert (step.before, step.points, step.after) == (true.before, true.points, true.after)
            assert step.played == (true.turn.move if len(moves_that_fit(true)) == 1 else None)


def test_afterstates_settle_every_move_and_the_last(log):
    records = read_all(log)
    assert records == GAMES
    assert not any(record.unknown_moves for record in records)
    assert tui2048.read_game(f"{log}#7") == GAMES[6]


def test_both_logs_may_be_gzipped_or_have_longer_names(tmp_path):
    folder = tmp_path / "states"
    folder.mkdir()
    (folder / "run1-state.txt.gz").write_bytes(gzip.compress(LOG.encode()))
    (folder / "run1-after-state.txt.gz").write_bytes(gzip.compress(AFTERSTATES.encode("utf-16")))
    assert read_all(folder / "run1-state.txt.gz") == GAMES


def test_a_log_whose_ending_replaces_its_last_line_gets_no_made_up_end(log):
    log.write_text(state_log(*GAMES, drops_last_line=True))
    afterstates = state_log(*GAMES, of_afterstates=True, drops_last_line=True)
    log.with_name("after-state.txt").write_text(afterstates)
    assert read_all(log) == [Record(game.start, game.turns[:-2]) for game in GAMES]


def test_afterstates_that_stop_early_settle_as_much_as_they_hold(log):
    log.with_name("after-state.txt").write_text(state_log(*GAMES[:2], of_afterstates=True))
    assert read_all(log) == GAMES[:2] + tui2048.read_games(LOG)[2:]


def test_a_folder_gives_each_game_once(log):
    assert files_named([str(log.parent)], pytest.fail) == [str(log)]
    assert read_material([str(log.parent)], pytest.fail).games == GAMES


def test_afterstates_alone_are_refused_by_name():
    for game in GAMES:
        with pytest.raises(InputError, match="holds afterstates; name the state"):
            parse_game(state_log(game, of_afterstates=True))


@pytest.mark.parametrize(
    ("afterstates", "cause"),
    [
        (state_log(*GAMES[1:], of_afterstates=True), "from line 1 to line 1 of the afterstates"),
        ("1 2 3\n", "line 1 of the afterstates: '1 2 3' is not"),
        ("\n" * (MAX_BYTES + 1), r"after-state\.txt: this is over 16 MB"),
    ],
    ids=["other games", "no log", "too large"],
)
def test_wrong_afterstates_are_named(log, afterstates, cause):
    log.with_name("after-state.txt").write_text(afterstates)
    with pytest.raises(InputError, match=cause):
        read_all(log)


@pytest.mark.parametrize(
    "saved",
    [
        FIRST.replace("\n", "\r"),
        FIRST.replace("\n", "\r\n\r\n").encode("utf-16"),
        FIRST.replace(" \n", "\n").rstrip().encode("utf-8-sig"),
        FIRST.replace(" ", "\t"),
        FIRST.replace(" ", ",") + ",,,,\n",
        FIRST.replace("game:", "game").replace("\n", "\n  "),
        f"Run 3, seed 7\n# greedy\n```text\n{FIRST}```\nEnd of run\n",
        FIRST[: FIRST.index("gameover")],
    ],
    ids=range(8),
)
def test_logs_as_people_save_them(saved):
    assert list(parse_game(saved).steps()) == list(parse_game(FIRST).steps())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "line {next}: no move and new tile lead"),
        ("1 2 3 0 0 0 0 0", "line {own}: '1 2 3 0 0 0 0 0' is not the nine exponents"),
        ("1 2 3 0 0 0 0 0 0 0", "line {own}: '1 2 3 0 0 0 0 0 0 0' is not"),
        ("a note", "line {own}: 'a note' is not"),
        ("0 0 0 0 0 0 0 0 64", "line {own}: 64 is the exponent of no tile"),
    ],
)
def test_a_bad_line_is_named_and_costs_only_its_game(line, cause):
    lines, number = LOG.splitlines(), FIRST.count("\n") + 20
    lines[number - 1] = line
    problems = []
    records = [one for _, one in read_each(games_in("log", "\n".join(lines)), problems.append)]
    assert len(records) == len(GAMES) - 1
    assert str(problems[0]).startswith("log#2: " + cause.format(own=number, next=number + 1))


@pytest.mark.parametrize("line", ["1.5 -1e10 3.25 7.0 2", "0 1 " * 8])
def test_a_log_of_values_or_of_4x4_is_refused_once(line):
    with pytest.raises(InputError, match="no line of nine exponents"):
        games_in("eval.txt", f"{line}\ngameover_turn: 1; game: 1\n" * 3)


def test_a_replay_among_the_games_is_not_passed_over_as_a_heading():
    with pytest.raises(InputError, match=r"game#2: line \d+: 'REPLAY_v1"):
        tui2048.read_games(FIRST + rpl1_text(GAMES[0]))


def test_a_list_of_positions_in_tiles_is_no_log(tmp_path):
    path = tmp_path / "positions.csv"
    path.write_text("0,2,0,0,0,0,0,0,2\n2,0,0,0,2,0,2,0,0\n")
    material = read_material([str(path)], pytest.fail)
    assert (material.games, len(material.positions)) == ([], 2)
