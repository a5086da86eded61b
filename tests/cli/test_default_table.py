"""What `build-db --board 4x3` chooses to build. No test here builds it."""

import shutil

import pytest

from tests.conftest import ROOT
from tui2048.solver.build import fit
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.catalog import table_named
from tui2048.ui.services.table_build import build_command

RELEASED = ROOT / "tests" / "fixtures" / "release-0.2.0" / "tables"
BOARD = Board(4, 3)


@pytest.fixture
def machine(monkeypatch):
    """`machine(gigabytes)` sets the RAM, beside a disk with room for any default table."""
    disk = shutil.disk_usage(ROOT)._replace(free=10**11)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: disk)
    return lambda gigabytes: monkeypatch.setattr(fit, "usable_ram", lambda: gigabytes * 10**9)


@pytest.mark.parametrize(
    ("options", "name", "source"),
    [
        ("", "4x3-exact5gb", "exact"),
        ("--goal 2048", "4x3-goal2048-exact5gb", "exact"),
        ("--exact --budget 1GB", "4x3-exact1gb", "exact"),
        ("--budget 5GB", "4x3-corridor5gb", "bound"),
        ("--spawn worst", "4x3-worst-corridor5gb", "bound"),
    ],
)
def test_the_default_is_the_optimal_table(run, machine, options, name, source):
    machine(16)
    fields = run(f"build-db --board 4x3 {options} --dry-run --json").json
    assert (fields["name"], fields["source"], fields["fits"]) == (name, source, True)


def test_where_the_sweep_does_not_fit_it_says_so_and_takes_the_corridor(run, machine):
    machine(3.5)
    outcome = run("build-db --board 4x3 --dry-run --json")
    assert (outcome.json["name"], outcome.json["fits"]) == ("4x3-corridor5gb", True)
    assert "4x3-exact5gb does not fit this machine" in outcome.err
    assert "of RAM" in outcome.err
    assert "4x3-exact5gb will not fit" in run("build-db --board 4x3 --exact").err


@pytest.mark.parametrize(("gigabytes", "name"), [(16, "4x3-exact5gb"), (3.5, "4x3-corridor5gb")])
def test_the_app_builds_what_it_offers(run, machine, gigabytes, name):
    machine(gigabytes)
    spec = fit.table_to_offer(BOARD, None, need_values=False)
    command = build_command(spec)
    options = " ".join(command[command.index("build-db") :])
    assert spec.name == run(f"{options} --dry-run --json").json["name"] == name


def test_the_shipped_restart_point_saves_about_half(run, machine):
    machine(16)
    shipped, whole = (
        run(f"build-db --board 4x3 --dry-run --json {more}").json["expected_seconds"]
        for more in ("", "--from-last-age")
    )
    assert 0.4 < shipped / whole < 0.65
    assert run("build-db --board 3x2 --from-last-age").status == 2


def test_the_old_default_name_stands_for_the_new_table_unless_it_is_taken(home):
    """Any table will do in those folders, since only their names are read."""
    shutil.copytree(RELEASED / "3x2-exact30kb", home / "tables" / "4x3-exact5gb")
    assert table_named("4x3-corridor5gb").folder.name == "4x3-exact5gb"
    shutil.copytree(RELEASED / "3x2-corridor30kb", home / "tables" / "4x3-corridor5gb")
    assert table_named("4x3-corridor5gb").folder.name == "4x3-corridor5gb"
