"""The package installs whole, runs from any clone, and light commands stay light."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

import tui2048
from tests.conftest import ROOT


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    sources = [path for top in ("db", "solver", "tui2048") for path in (ROOT / top).rglob("*.py")]
    folders = {path.parent.relative_to(ROOT).parts for path in sources}
    names = {".".join(parts if parts[0] == "tui2048" else ("tui2048", *parts)) for parts in folders}
    assert names | {"tui2048.assets"} == set(listed)


def imported_packages(source):
    for node in ast.walk(ast.parse(source.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").partition(".")[0]


@pytest.mark.parametrize("folder", ["db", "solver", "tui2048", "harness", "scripts", "benchmarks"])
def test_outside_the_wheel_only_the_harness_is_shared(folder):
    allowed = {folder, "harness"} if folder in ("scripts", "benchmarks") else {folder}
    forbidden = {"benchmarks", "harness", "scripts", "tests"} - allowed
    sources = list((ROOT / folder).rglob("*.py"))
    assert sources
    assert [path for path in sources if forbidden & set(imported_packages(path))] == []


def test_type_checkers_are_given_the_same_public_names():
    nodes = ast.walk(ast.parse((ROOT / "tui2048" / "__init__.py").read_text("utf-8")))
    exported = {
        alias.asname: node.module.removeprefix("tui2048.")
        for node in nodes
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if alias.asname
    }
    assert exported == tui2048._MODULE_OF | {"__version__": "version"}


def test_a_clone_without_links_runs(tmp_path):
    linked = ("assets", "db", "solver")
    for folder in ("tui2048", *linked):
        skipped = shutil.ignore_patterns("__pycache__", *linked)
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=skipped)
    for name in linked:
        (tmp_path / "tui2048" / name).write_text(f"../{name}")

    def python(*arguments):
        # -S leaves out site-packages, where an installed copy could answer in the clone's place.
        libraries = os.pathsep.join(path for path in sys.path if "site-packages" in path)
        command = [sys.executable, "-S", *arguments]
        environment = {**os.environ, "PYTHONPATH": libraries}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert python("-m", "tui2048", "--version").startswith("tui2048 ")
    code = (
        "import tui2048.assets, tui2048.solver; tui2048.Game().play('left');"
        "print(tui2048.assets.__file__, tui2048.solver.__file__, sep='\\n')"
    )
    assert python("-c", code).splitlines() == [
        str(tmp_path / name / "__init__.py") for name in ("assets", "solver")
    ]


@pytest.mark.parametrize(
    "code",
    [
        "import tui2048; tui2048.Game().play('left'); tui2048.Review",
        "from tui2048.cli.main import build_parser; build_parser().format_help()",
        "from tui2048.cli.main import main; main(['db', 'list'])",
    ],
)
def test_heavy_libraries_load_only_when_needed(code):
    probe = f"{code}; import sys; print([*{{'numba', 'numpy', 'textual'}} & set(sys.modules)])"
    output = subprocess.run(
        [sys.executable, "-c", probe], capture_output=True, text=True, check=True
    )
    assert output.stdout.splitlines()[-1] == "[]"


@pytest.mark.parametrize(
    ("system", "machine", "takes_later"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_an_intel_mac_gets_the_last_numba_that_has_a_wheel(system, machine, takes_later):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    platform = {"sys_platform": system, "platform_machine": machine}
    allowed = [
        needed.specifier
        for needed in map(Requirement, project["dependencies"])
        if needed.name == "numba" and (not needed.marker or needed.marker.evaluate(platform))
    ]
    assert all("0.62.1" in versions for versions in allowed)
    assert all("0.63.0" in versions for versions in allowed) == takes_later
