"""Thread counts and forecasts inside containers, whose /proc and /sys are imitated here."""

import os

import psutil
import pytest

from tui2048.solver.build.forecast import forecast
from tui2048.solver.jobs import limits
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec

V2 = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "31 23 0:27 {0} /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
    "32 23 0:28 {0} /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
    "33 23 0:29 {0} /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
)
IN_V1 = "5:cpuset:/docker/a\n4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n0::/\n"
ALL_RAM = psutil.virtual_memory().total


def v1_files(group, quota, memory):
    return {
        f"cpu,cpuacct/{group}cpu.cfs_quota_us": quota,
        f"cpu,cpuacct/{group}cpu.cfs_period_us": 100_000,
        f"memory/{group}memory.limit_in_bytes": memory,
    }


@pytest.fixture
def contain(tmp_path, monkeypatch):
    """On a machine that lets the process run on eight of its cores."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(limits, "_ROOT", tmp_path)

    def write(groups, mounts, files):
        texts = {f"sys/fs/cgroup/{name}": f"{text}\n" for name, text in files.items()}
        texts |= {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}
        for name, text in texts.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


@pytest.mark.parametrize(
    ("groups", "mounts", "files", "cores", "ram"),
    [
        ("0::/\n", V2, {"cpu.max": "150000 100000", "memory.max": 10**8}, 1.5, 10**8),
        ("0::/\n", V2, {"cpu.max": "max 100000", "memory.max": "max"}, 8, ALL_RAM),
        ("0::/\n", V2, {"cpu.max": "6400000 100000", "memory.high": 10**8}, 8, 10**8),
        (
            "0::/job/step\n",
            V2,
            {
                "job/cpu.max": "300000 100000",
                "job/step/cpu.max": "max 100000",
                "job/memory.max": 2 * 10**8,
                "job/step/memory.max": 10**8,
                "other/memory.max": 1,
            },
            3,
            10**8,
        ),
        (IN_V1, V1.format("/docker/a"), v1_files("", 50_000, 10**8), 0.5, 10**8),
        (IN_V1, V1.format("/"), v1_files("docker/a/", 200_000, 10**8), 2, 10**8),
        (IN_V1, V1.format("/"), v1_files("docker/a/", -1, 2**63 - 4096), 8, ALL_RAM),
        ("", "", {}, 8, ALL_RAM),
    ],
)
def test_the_tightest_limit_holds(contain, groups, mounts, files, cores, ram):
    contain(groups, mounts, files)
    assert (limits.usable_cores(), limits.usable_ram()) == (cores, ram)


def test_a_build_plans_for_the_container(contain, run):
    contain("0::/\n", V2, {"cpu.max": "150000 100000", "memory.max": 10**8})
    assert core_count() == 2
    plan = run("build-db --board 3x3 --dry-run --json").json
    assert (plan["threads"], plan["fits"]) == (2, False)
    assert "of RAM, and there is 100.0 MB" in run("build-db --board 3x3").err

    spec = TableSpec(Board(4, 3))
    alone = forecast(spec, threads=1).seconds
    assert forecast(spec, threads=64).seconds == pytest.approx(alone / 1.5, rel=0.01)
