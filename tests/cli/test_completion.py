"""The completion scripts, in real shells."""

import os
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs bash 4 and a terminal")

# Types a line and Tab into an interactive zsh, and prints the matches that it was given.
ZSH = r"""
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'fpath=($PWD $fpath); autoload -U compinit; compinit -u -D'
zpty -w shell 'compadd() { local -a m; builtin compadd -O m "$@"; print -l -- $m >> offered }'
zpty -w shell 'finish() { _main_complete; print DO""NE }; zle -C finish complete-word finish'
zpty -w shell 'bindkey "^I" finish; print REA""DY'
zpty -r shell seen '*READY*'
zpty -w -n shell "tui2048 $1"$'\t'
zpty -r shell seen '*DONE*'
zpty -d shell
cat offered
"""


@pytest.fixture(params=["bash", "zsh"])
def press_tab(request, run, tables, home, tmp_path):
    """Returns what is offered, and how often `tui2048` ran."""
    shell = request.param
    if not shutil.which(shell):
        pytest.skip(f"needs {shell}")
    tables("2x2")
    for folder in ("tables/2x2.partial", "tables/3x2.partial", "sweeps/4x3-patterns"):
        (home / folder).mkdir(parents=True)
    (tmp_path / "list").write_text(run("db list").out)
    (tmp_path / "runs").touch()
    (tmp_path / "tui2048").write_text('#!/bin/sh\necho "$@" >> runs\ncat list\n')
    (tmp_path / "tui2048").chmod(0o755)
    (tmp_path / "_tui2048").write_text(run(f"completion {shell}").out)

    def press(typed):
        words = [word or "''" for word in typed.split(" ")]
        bash = (
            f". ./_tui2048; COMP_WORDS=(tui2048 {' '.join(words)}); COMP_CWORD={len(words)}\n"
            '_shtab_tui2048; echo "${COMPREPLY[@]}"'
        )
        offered = subprocess.check_output(
            [shell, "-c", {"bash": bash, "zsh": ZSH}[shell], shell, typed],
            cwd=tmp_path,
            env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}", "TERM": "xterm"},
            text=True,
            timeout=60,
        )
        return set(offered.split()), len((tmp_path / "runs").read_text().splitlines())

    return press


@pytest.mark.parametrize(
    ("typed", "offered", "runs"),
    [
        ("bu", "build-db", 0),
        ("--hi", "--hint", 0),
        ("simulate --ga", "--games", 0),
        ("play --board 4", "4x2 4x3", 0),
        ("eval --table ", "2x2", 1),
        ("db stats ", "2x2", 1),
        ("db remove ", "2x2 3x2 4x3-patterns", 1),
        ("db verify --table 4", "4x3-patterns", 1),
    ],
)
def test_tab_offers_what_fits_and_lists_tables_only_for_a_name(press_tab, typed, offered, runs):
    assert press_tab(typed) == (set(offered.split()), runs)
