"""Files and texts that hold more than one game, or one game with gaps."""

import itertools
import textwrap

import pytest

import tui2048
from tests.formats.test_games import WRITERS, score
from tests.formats.writers import rpl1_text, tablebase_rpl
from tests.games import IMPORTS, played_game
from tui2048.db.support.errors import InputError
from tui2048.formats import verse
from tui2048.formats.files import games_in, games_in_file, read_each, read_game
from tui2048.formats.games import parse_game, split_games
from tui2048.formats.practice import read_material
from tui2048.game.record import Record
from tui2048.solver.rules.board import Board

GAMES = [played_game(Board(3, 3), 1), played_game(Board(4, 3), 2, most_moves=30)]
SPACELESS = [verse.write_new, rpl1_text]


def read_all(content):
    return [part.read() for part in split_games(content)]


@pytest.mark.parametrize("writers", list(itertools.product(WRITERS, repeat=2)))
@pytest.mark.parametrize(
    "layout",
    [
        "{}\n{}",
        "{}\r\n\r\n  {}\r\n",
        "{}{}",
        "\ufeff{}\n\ufeff{}\n",
        "`{}`\n`{}`",
        '"{}"\n"{}"\n',
        "```{}\n{}```",
        "```text\n{}\n{}\n```\n",
        "```\n{}\n```\n\n```text\n{}\n```",
        "My games:\n1. {}\n2. {}\n",
        "Ann: {}\nBob: `{}`",
    ],
)
def test_replays_of_any_formats_follow_one_another(writers, layout):
    text = layout.format(*(write(game) for write, game in zip(writers, GAMES, strict=True)))
    assert read_all(text) == read_all(text.encode("utf-16")) == GAMES
    assert read_all(text.replace("\n", "\r")) == GAMES  # As a terminal pastes it.


@pytest.mark.parametrize("write", SPACELESS)
@pytest.mark.parametrize(
    "layout",
    ["{} {}", "{},{}", "{};\t{};", "Game 1\n{}\n\nGame 2\n{}", "# one\n{}\n---\n# two\n{}\n# end"],
)
def test_notes_and_separators_where_they_cannot_be_moves(write, layout):
    text = layout.format(*map(write, GAMES))
    assert read_all(text) == read_all(text.replace("\n", "\r")) == GAMES


@pytest.mark.parametrize("write", SPACELESS)
def test_wrapped_replays_stay_whole(write):
    lines = [line for game in GAMES for line in textwrap.wrap(write(game), 41)]
    assert read_all("\n".join(lines)) == GAMES


@pytest.mark.parametrize("write", SPACELESS)
def test_the_end_of_a_wrapped_replay_is_no_label(write):
    first, second = map(write, GAMES)
    assert read_all(f"{first[:-6]}\n{first[-6:]} {second}") == GAMES


def test_a_replay_in_the_note_of_a_position_is_no_game():
    assert parse_game(f"12a246033 # from {rpl1_text(GAMES[0])}") == parse_game("12a246033")


def test_a_heading_that_looks_like_a_code_costs_no_game():
    _, *parts = split_games("\n".join(["player123", *map(rpl1_text, GAMES)]))
    assert [part.read() for part in parts] == GAMES


def test_a_bad_replay_is_named_and_costs_only_itself():
    first, second = map(rpl1_text, GAMES)
    text = "\n".join([first[5:], first, second[:-9], "replay_(!äfC", second])
    problems = []
    found = read_each(games_in("chat.txt", text), problems.append)
    assert {game.name: record for game, record in found} == {
        "chat.txt#2": GAMES[0],
        "chat.txt#5": GAMES[1],
    }
    assert [str(problem)[:33] for problem in problems] == [
        "chat.txt#1: this is not a game th",
        "chat.txt#3: the replay is cut off",
        "chat.txt#4: there is no 4x4 board",
    ]


def test_each_game_of_a_file_has_a_name_that_reads_it():
    path = IMPORTS / "two-games-rpl1.txt"
    games = tui2048.read_games(path)
    assert [(len(game.turns), score(game)) for game in games] == [(30, 196), (30, 192)]
    assert [tui2048.read_game(f"{path}#{number}") for number in (1, 2)] == games
    assert tui2048.read_games(path.read_text()) == games
    assert read_material([str(path)], pytest.fail).games == games
    assert read_material([f"{path}#2"], pytest.fail).games == games[1:]
    for ending, cause in [("", "holds 2 games; name one"), ("#0", "2 games"), ("#3", "2 games")]:
        with pytest.raises(InputError, match=cause):
            tui2048.read_game(f"{path}{ending}")


def test_a_file_whose_own_name_ends_in_a_number_is_that_file(tmp_path):
    (tmp_path / "game").write_text(rpl1_text(GAMES[0]))
    (tmp_path / "game#1").write_text(rpl1_text(GAMES[1]))
    assert read_game(str(tmp_path / "game#1")) == GAMES[1]


def stretch(record, first, last):
    return Record(list(record.positions())[first - 1], record.turns[first - 1 : last])


def test_each_stretch_of_a_record_with_a_gap_is_read():
    whole = read_game(str(IMPORTS / "gap-whole-game.rpl1"))
    games = games_in_file(str(IMPORTS / "gap.rpl"))
    assert [game.read() for game in games] == [stretch(whole, 6, 40), stretch(whole, 43, 81)]
    assert [game.short_title for game in games] == [
        "gap.rpl#1",
        "gap.rpl#2 follows a gap of 1 to 2 moves after the file's move 35",
    ]


@pytest.mark.parametrize(
    ("second", "gap"),
    [
        (stretch(GAMES[0], 12, 20), "a gap of 1 move"),
        (stretch(GAMES[0], 4, 20), "a jump to another position"),
        (stretch(GAMES[1], 25, 30), "a jump to another position"),
    ],
)
def test_what_lies_between_two_stretches(second, gap):
    first = stretch(GAMES[0], 1, 10)
    parts = split_games(tablebase_rpl(first)[:-25] + tablebase_rpl(second))
    assert [(part.read(), part.gap) for part in parts] == [
        (first, ""),
        (second, f"{gap} after the file's move 10"),
    ]
