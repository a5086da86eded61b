"""Whatever happens to a table's files, the result is the right answer or a clear error."""

import contextlib
import dataclasses
import json
import random

import numpy as np
import pytest

from tests.plain_solver import PlainSolver
from tui2048.db.support.errors import DamagedTableError, Tui2048Error
from tui2048.db.tables.checkpoint import Checkpoint
from tui2048.db.tables.verify import verify_files
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import pack
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.stats import figures_by_age

FILES = ["manifest.json", "keys.bin", "values.bin", "moves.bin", "stats.npy"]


@pytest.fixture(scope="module")
def states():
    plain = PlainSolver(Board(3, 2))
    plain.new_game_value()
    return np.array(list(map(pack, plain.states)))


def everything(folder, states):
    table = Table(TableInfo.read(folder))
    values, missing = table.probe(states)
    moves = table.stored_moves(states[::23].copy()).tolist()
    return values.tobytes(), missing.tobytes(), moves, figures_by_age(table.info), table.info.value


def verify(folder):
    table = TableInfo.read(folder)
    verify_files(folder, table.manifest, table.ages_of)


def damaged(data, rng):
    at, length = rng.randrange(len(data)), rng.choice([1, 8, 64, 4096])
    flipped = bytes([data[at] ^ 1 << rng.randrange(8)])
    return rng.choice(
        [
            data[:at] + flipped + data[at + 1 :],
            (data[:at] + rng.randbytes(length) + data[at + length :])[: len(data)],
            (data[:at] + b"\xff" * length + data[at + length :])[: len(data)],
            (data[:at] + bytes(length) + data[at + length :])[: len(data)],
            data[:at],
            data + b"x" * length,
        ]
    )


@pytest.mark.parametrize("name", FILES)
def test_fuzzed_files(tables, states, name):
    folder = tables("3x2").folder
    path, rng = folder / name, random.Random(name)
    sound, expected = path.read_bytes(), everything(folder, states)
    for _ in range(40):
        data = damaged(sound, rng)
        path.unlink()  # A new file, since the old one may still be mapped.
        path.write_bytes(data)
        try:
            assert everything(folder, states) == expected
        except DamagedTableError as error:
            assert error.path == path
            assert "tui2048 db remove 3x2" in str(error)
        if data != sound:
            with pytest.raises(DamagedTableError, match=name):
                verify(folder)


@pytest.mark.parametrize("name", FILES)
def test_a_missing_file(tables, name):
    folder = tables("3x2").folder
    (folder / name).unlink()
    with pytest.raises(DamagedTableError, match=f"{name} is damaged: it is missing"):
        TableInfo.read(folder)


def test_one_look_up_checks_only_what_it_reads(shelf, states):
    table = Table(shelf("3x2"))
    table.probe(states[-1:])
    assert table.view.values.checked.sum() == 2  # One directory and one shard.


def test_a_newer_format_is_refused_as_such(tables):
    table = tables("3x2")
    dataclasses.replace(table.manifest, version=3).write(table.folder)
    assert json.loads((table.folder / "manifest.json").read_text())["version"] == 3
    with pytest.raises(Tui2048Error, match="newer tui2048"):
        TableInfo.read(table.folder)


def test_a_damaged_checkpoint_is_never_trusted(tmp_path):
    checkpoint, arrays = Checkpoint(tmp_path, {}), {"one": np.arange(30.0), "two": np.array(7)}
    checkpoint.save(lambda: arrays)
    sound = checkpoint.path.read_bytes()
    for at in range(len(sound)):
        checkpoint.path.write_bytes(sound[:at] + bytes([sound[at] ^ 1 << at % 8]) + sound[at + 1 :])
        with contextlib.suppress(DamagedTableError):
            loaded = checkpoint.load()
            np.testing.assert_equal({name: loaded[name] for name in arrays}, arrays)
