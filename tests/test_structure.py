"""The layers import one way, and light commands stay light."""

import ast
import subprocess
import sys
import tomllib

import pytest

from tests.conftest import ROOT

# Each may import only those before it.
LAYERS = [
    *("assets", "db", "solver", "decoding", "text", "game"),
    *("formats", "review", "api", "ui", "cli"),
]
ONLY_IMPORTERS = {"textual": "ui", "rich": "ui", "numba": "db", "platformdirs": "db"}


def sources():
    for top in ("db", "solver", "tui2048"):
        for path in (ROOT / top).rglob("*.py"):
            parts = path.relative_to(ROOT / top).parts
            layer = parts[0].removesuffix(".py") if top == "tui2048" else top
            if not layer.startswith("__"):
                yield layer, path


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_run_one_way():
    wrong = []
    for layer, path in sources():
        for package, *inner in imports(path):
            if package == "tui2048" and inner and inner[0] != "__version__":
                is_allowed = LAYERS.index(inner[0]) <= LAYERS.index(layer)
            else:
                is_allowed = ONLY_IMPORTERS.get(package, layer) == layer
            if not is_allowed:
                wrong.append(f"{path.relative_to(ROOT)} imports {'.'.join([package, *inner])}")
    assert wrong == []
    assert {layer for layer, _ in sources()} >= set(LAYERS) - {"assets"}


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT).parts for _, path in sources()}
    names = {".".join(parts if parts[0] == "tui2048" else ("tui2048", *parts)) for parts in folders}
    assert names | {"tui2048.assets"} == set(listed)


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
