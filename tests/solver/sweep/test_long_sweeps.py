"""Sweeps that are cut off or repeated, and what they keep."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from tests.games import played_game
from tui2048.db.support.errors import DamagedTableError, Tui2048Error
from tui2048.db.support.locations import sweeps_dir
from tui2048.db.tables.checkpoint import read_arrays, write_arrays
from tui2048.formats.positions import parse_position
from tui2048.solver.advice.advisor import TableAdvisor, open_advisor
from tui2048.solver.advice.exact import forecast_solving, solve, unsolved
from tui2048.solver.jobs.progress import Stage
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.kept import ANSWERS, PATTERNS, Kept
from tui2048.solver.sweep.restarts import Restarts

BOARD = Board(4, 2)
YOUNG = parse_position("64,32,8,2/2,4,0,0")
OLD = parse_position("256,128,64,32/2,4,8,0")
OLDER = parse_position("512,128,64,32/2,4,8,0")
GAME = list(played_game(BOARD, seed=1).positions())
FIXTURE = Path(__file__).parents[2] / "fixtures" / "answers-v1"


class CutOff(Exception):
    pass


def ages_swept(positions, cut_off_at=None):
    ages = []

    def report(progress):
        if progress.stage is Stage.SWEEP:
            ages.append(progress.age)
            if progress.age == cut_off_at:
                raise CutOff

    solve(BOARD, None, positions, report=report)
    return ages


def kept_values():
    return read_arrays(Kept.answers(BOARD, None).folder / ANSWERS)["values"].tolist()


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


def test_a_sweep_stops_at_the_lowest_age_and_is_not_repeated():
    assert ages_swept([OLD])[-1] == OLD.age
    assert ages_swept([OLD, OLD.transposed()]) == []
    assert forecast_solving(BOARD, None, [OLD]) is None


def test_a_later_sweep_starts_from_the_nearest_restart_point():
    whole = forecast_solving(BOARD, None, GAME)
    assert ages_swept([YOUNG])[0] > 1000
    assert forecast_solving(BOARD, None, GAME).seconds < whole.seconds / 2
    assert max(position.age for position in GAME) <= ages_swept(GAME)[0] < 150
    restarted = kept_values()
    shutil.rmtree(sweeps_dir())
    ages_swept([YOUNG, *GAME])
    assert kept_values() == restarted


def test_a_sweep_that_is_cut_off_goes_on_with_the_same_answers(eager_restarts):
    ages_swept([OLD, YOUNG])
    expected = kept_values()
    shutil.rmtree(sweeps_dir())
    with pytest.raises(CutOff):
        ages_swept([OLD, YOUNG], cut_off_at=400)
    assert unsolved(BOARD, None, [OLD, YOUNG]) == [YOUNG.canonical()]
    assert 400 <= ages_swept([OLD, YOUNG])[0] < 432
    assert kept_values() == expected
    restarts = Restarts(BOARD, None)
    assert set(restarts.ages()) == restarts.permanent_ages


@pytest.mark.parametrize(
    ("first", "second"),
    [([YOUNG], [OLD]), ([GAME[0], OLD], GAME), ([GAME[0], OLD], [GAME[0], OLDER])],
)
def test_another_sweep_leaves_the_checkpoint_of_one_that_was_cut_off(eager_restarts, first, second):
    with pytest.raises(CutOff):
        ages_swept(first, cut_off_at=700)
    ages_swept(second)
    restarts = Restarts(BOARD, None)
    (checkpoint,) = set(restarts.ages()) - restarts.permanent_ages
    assert 700 <= checkpoint < 732


@pytest.mark.parametrize("cut_off_at", [700, 100])
def test_a_whole_game_that_is_resumed_leaves_no_checkpoint(eager_restarts, shelf, cut_off_at):
    game = list(played_game(BOARD, 1, TableAdvisor(BOARD, None, [shelf(BOARD)]), 0).positions())
    with pytest.raises(CutOff):
        ages_swept(game, cut_off_at)
    ages_swept(game)
    restarts = Restarts(BOARD, None)
    assert set(restarts.ages()) == restarts.permanent_ages


def test_a_restart_point_at_another_age_stays(eager_restarts, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Restarts, "permanent_ages", {600})
        ages_swept([OLD])
    ages_swept([YOUNG])
    assert 600 in Restarts(BOARD, None).ages()


def test_a_full_disk_is_explained_and_loses_only_the_last_stretch(eager_restarts, monkeypatch):
    saves = []

    def fill_up(_):
        saves.append(None)
        if len(saves) > 80:  # Each checkpoint syncs several files and folders.
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(Tui2048Error, match="the disk is full"):
        patch.setattr(os, "fsync", fill_up)
        ages_swept([YOUNG])
    assert ages_swept([YOUNG])[0] < 800


def test_a_damaged_restart_point_is_named_and_left_alone():
    ages_swept([OLD])
    (path,) = Kept.restarts(BOARD, None).folder.iterdir()
    flip_a_byte(path)
    with pytest.raises(DamagedTableError, match=f"{path.name}.*db remove 4x2-restarts"):
        ages_swept([YOUNG])
    assert path.exists()


def test_damaged_patterns_are_found_again():
    ages_swept([OLD])
    flip_a_byte(Kept.patterns(BOARD).folder / PATTERNS)
    ages_swept([YOUNG])
    assert read_arrays(Kept.patterns(BOARD).folder / PATTERNS)


def test_answers_of_version_1_open():
    shutil.copytree(FIXTURE, Kept.answers(Board(3, 3), None).folder)
    values = open_advisor(Board(3, 3)).advise(parse_position("4,2,0/32,4,2/128,64,8")).values
    assert values == pytest.approx({"right": 4239.881417, "up": 4197.381742}, abs=1e-3)


def test_answers_of_a_later_version_are_refused_and_left_alone():
    path = shutil.copytree(FIXTURE, Kept.answers(BOARD, None).folder) / ANSWERS
    write_arrays(path, read_arrays(path) | {"version": 2})
    newer = path.read_bytes()
    with pytest.raises(Tui2048Error, match="newer tui2048"):
        ages_swept([OLD])
    assert path.read_bytes() == newer
