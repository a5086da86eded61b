"""What holds for all commands: their help, their streams, and the flags that they share."""

import errno
import io
import os
import re
import shlex
import subprocess
import sys

import pytest

from tests.conftest import ROOT
from tests.games import FIXTURES
from tui2048 import __version__
from tui2048.cli import streams
from tui2048.cli.main import build_parser, main

GAME = str(FIXTURES / "3x2.txt")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")


def commands(parser):
    for argument in parser._actions:
        if isinstance(argument.choices, dict):
            for command in argument.choices.values():
                yield command
                yield from commands(command)


COMMANDS = {command.prog: command for command in commands(build_parser())}


def in_shell(line, **options):
    command = f"{shlex.quote(sys.executable)} -m tui2048 {line}"
    return subprocess.run(command, shell=True, stderr=subprocess.PIPE, text=True, **options)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_explains_every_argument_and_its_examples_parse(name):
    command = COMMANDS[name]
    assert all(argument.help or argument.metavar == "COMMAND" for argument in command._actions)
    examples = re.findall(r"^  tui2048 ([^<>\n]*)", command.epilog, re.MULTILINE)
    assert examples
    for example in examples:
        assert build_parser().parse_args(example.split()).run


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_has_every_command_and_flag(name):
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    flags = {flag for argument in COMMANDS[name]._actions for flag in argument.option_strings}
    assert f"`{name.removeprefix('tui2048 ')}" in page
    assert {flag for flag in flags - {"-h"} if flag not in page} == set()


def test_version(run):
    assert run("--version") == (0, f"tui2048 {__version__}\n", "")


def test_wrong_usage_is_one_line_with_no_escapes(run):
    status, out, err = run("db list 3x3", "\x1b[2J")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "\\x1b[2J" in err


def test_a_named_table_sets_the_board(run, tables):
    tables("3x2")
    for line in ("simulate --games 2", "db stats"):
        assert run(f"{line} --table 3x2 --json").json["board"] == "3x2"
    assert run("db verify --table 3x2").out == "3x2: sound\n"
    for line in ("simulate --games 2", "db stats", "play", "autoplay", "drill"):
        status, _, err = run(f"{line} --table 3x2 --board 2x2")
        assert (status, "is for 3x2, not 2x2" in err) == (2, True)
    assert "not for the goal 32" in run("replay --table 3x2 --goal 32", GAME).err


def test_a_wrong_table_is_refused_once_for_a_batch(run):
    status, out, err = run("analyze --table nothing", GAME, GAME)
    assert (status, out, err.count("no table named")) == (2, "", 1)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_narrow_console_keeps_signs_and_marks(encoding, tables, monkeypatch):
    tables("3x2", max_age=40)
    console = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["eval", "2,4,8/0,2,2", "--table", "3x2-age40"]) == 0
    text = console.buffer.getvalue().decode(encoding)
    assert re.search(r">[\d.]+ +~-[\d.]+", text)
    assert "?" not in text


def test_a_home_that_is_a_file(run, home):
    home.touch()
    status, _, err = run("build-db --board 2x2")
    assert (status, str(home) in err, "set TUI2048_HOME" in err) == (1, True, True)


def test_endless_input_is_refused(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(bytes(17_000_000))))
    status, _, err = run("eval -")
    assert (status, "not lines of positions" in err) == (2, True)


@posix
@pytest.mark.parametrize(
    ("line", "status"), [("db list >&-", 0), ("export - <&-", 2), ("analyze nothing 2>&-", 2)]
)
def test_a_closed_stream(line, status):
    ended = in_shell(line)
    assert (ended.returncode, "Traceback" in ended.stderr) == (status, False)


@posix
def test_a_reader_that_has_left():
    reader, writer = os.pipe()
    os.close(reader)
    ended = in_shell("db list", stdout=writer)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.parametrize(
    ("output", "failing", "status"),
    [("pipe", "os.write", 0), ("pipe", "pathlib.Path.glob", 1), ("file", "builtins.print", 1)],
)
def test_on_windows_only_a_write_to_a_pipe_can_mean_that_the_reader_left(
    monkeypatch, tmp_path, output, failing, status
):
    def fail(*_, **options):
        if options.get("file") is not sys.stderr:
            raise OSError(errno.EINVAL, "Invalid argument")

    reader, writer = os.pipe() if output == "pipe" else (os.devnull, tmp_path / "output")
    with open(reader), open(writer, "w") as stdout, monkeypatch.context() as patch:  # noqa: PTH123
        patch.setattr(streams, "_IS_WINDOWS", True)
        patch.setattr(sys, "stdout", stdout)
        patch.setattr("tui2048.cli.main.flush_or_drop_output", lambda: None)
        patch.setattr(failing, fail)
        assert main(["db", "list"]) == status


def test_a_read_error_does_not_send_the_user_to_another_folder(run, monkeypatch, home):
    def fail(*_):
        raise OSError(errno.EIO, "Input/output error", str(home / "tables"))

    monkeypatch.setattr("pathlib.Path.glob", fail)
    ended = run("db list")
    assert ended.status == 1
    assert ended.err.endswith("error; check the disk, and run the same command again\n")


@pytest.mark.parametrize("line", ["db remove --board 3x3", "db list 3x3", "export", "completion"])
def test_an_unknown_flag_is_named_whatever_its_value_is_taken_for(run, line):
    status, _, error = run(f"{line} --colour red")
    assert status == 2 and "unrecognized arguments: --colour" in error
