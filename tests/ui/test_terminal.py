"""The app in a pseudo-terminal, which sends the bytes that real terminals send."""

import os
import re
import select
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import textual

from tests.conftest import ROOT
from tests.signals import heed_signals
from tui2048.formats.saved_game import parse_saved_game
from tui2048.storage.saved_games import saved_game_paths
from tui2048.storage.settings import store_setting
from tui2048.ui.keyboard.textual_internals import CAN_REBIND, DRIVER

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

# No advisor ever opens, so these tests wait for no table or kernel.
PROGRAM = """
import sys, threading
from tui2048.cli.main import main
from tui2048.ui.services.installed_tables import InstalledTables
InstalledTables.open = lambda *_: threading.Event().wait()
{patch}
sys.exit(main(["--from", "2,4,8/0,0,0", "--seed", "1"]))
"""


class Session:
    """The terminal is not the process's controlling one, so closing it sends no SIGHUP."""

    def __init__(self, patch="", **environment):
        self.terminal, theirs = os.openpty()
        self.output = b""
        self.process = subprocess.Popen(
            [sys.executable, "-c", PROGRAM.format(patch=patch)],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=os.environ | {"COLUMNS": "80", "LINES": "24", "PYTHONUTF8": "1"} | environment,
            preexec_fn=heed_signals,
        )
        os.close(theirs)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        if self.terminal is not None:
            self.hang_up()

    def hang_up(self):
        os.close(self.terminal)
        self.terminal = None

    def send(self, data):
        self.output = b""
        os.write(self.terminal, data)

    def read(self):
        assert select.select([self.terminal], [], [], 30)[0], self.output[-2000:]
        try:
            data = os.read(self.terminal, 1 << 16)
        except OSError:
            return False
        self.output += data
        return bool(data)

    def expect(self, text):
        while text.encode() not in re.sub(rb"\x1b\[[0-9;]*m", b"", self.output):
            assert self.read(), self.output[-2000:]

    def status(self):
        while self.terminal is not None and self.read():
            pass
        return self.process.wait(30)


def test_no_bytes_stop_the_game():
    noises = [
        b"\xe9",
        b"\xff\xfe",
        b"\x1b[M#\xc8\xa0",
        b"\x1b[M#q\xe9",
        b"\x1b[99999999u",
        b"\x1b[200~\x80\x81\xe2\x1b[201~",
    ]
    with Session() as session:
        session.expect("Move 0")
        for noise in noises:
            session.send(noise + b"s")
            session.expect("Move 1")
            session.send(b"u")
            session.expect("Move 0")
        session.send(b"q")
        assert session.status() == 0


def test_control_keys_and_the_keypad():
    with Session() as session:
        session.expect("Move 0")
        for undo in (b"\x1a", "\x1b[{};5u".format(ord("я")).encode()):
            session.send(b"s")
            session.expect("Move 1")
            session.send(undo)
            session.expect("Move 0")
        session.send(b"\x0c")
        for part in ("tui2048", "Move 0", "? help"):
            session.expect(part)
        session.send(b"e")
        session.expect("2,4,8/0,0,0")
        session.send(b"\x1b[57413u")
        session.expect("4,4,8/0,0,0")
        session.send(b"\x1b[57412u")
        session.expect("2,4,8/0,0,0")


@pytest.mark.parametrize(
    ("of_locale", "of_python", "encoding"),
    [("KOI8-R", "", "koi8-r"), ("UTF-8", "koi8-r", "koi8-r"), ("ANSI_X3.4-1968", "", "utf-8")],
)
def test_the_terminals_encoding_is_the_locales_even_in_utf_8_mode(of_locale, of_python, encoding):
    patch = f"import locale; locale.getencoding = lambda: {of_locale!r}"
    with Session(patch, PYTHONIOENCODING=of_python) as session:
        session.expect("? help")
        assert ("←".encode() in session.output) == (encoding == "utf-8")
        session.send("ы".encode(encoding))
        session.expect("Move 1")


def test_this_textual_has_the_private_names():
    assert CAN_REBIND and DRIVER


@pytest.mark.parametrize(
    ("names", "undo"),
    [
        ("_xterm_parser _context _merged_bindings _bindings _exception", b"z"),
        ("_file exit_event", b"w"),
    ],
    ids=["modules and bindings", "the driver's attributes"],
)
def test_the_game_plays_on_a_textual_that_renamed_them(tmp_path, names, undo):
    private = re.compile(rf"\b({'|'.join(names.split())})\b")
    copy = tmp_path / "textual"
    shutil.copytree(Path(textual.__file__).parent, copy)
    for source in list(copy.rglob("*.py")):
        text, count = private.subn(r"\1_2", source.read_text(encoding="utf-8"))
        if count:
            source.write_text(text, encoding="utf-8")
        source.rename(source.with_stem(private.sub(r"\1_2", source.stem)))
    store_setting("layout", "azerty")
    with Session(PYTHONPATH=f"{tmp_path}{os.pathsep}{ROOT}") as session:
        session.expect("Move 0" if undo == b"w" else "keys cannot be moved")
        for key, text in ((b"s", "Move 1"), (undo, "Move 0"), (b"?", "Move left")):
            session.send(key)
            session.expect(text)
        session.send(b"\x03")
        assert session.status() == 130


@pytest.mark.parametrize(
    "broken",
    [
        "from tui2048.ui.screens.play.screen import PlayScreen as C; C.action_undo = broken",
        "from textual.driver import Driver; Driver.process_message = broken",
    ],
    ids=["an action", "the input thread"],
)
def test_a_crash_exits_with_1(broken):
    with Session(f"broken = lambda *_: 1 / 0\n{broken}") as session:
        session.expect("Move 0")
        session.send(b"uq")
        assert session.status() == 1
        assert b"ZeroDivisionError" in session.output


def test_the_app_ends_when_its_terminal_goes_away():
    with Session() as session:
        session.expect("Move 0")
        session.send(b"s")
        session.expect("Move 1")
        session.hang_up()
        assert session.status() == 129
    (path,) = saved_game_paths()
    assert len(parse_saved_game(path.read_text()).record.turns) == 1


@pytest.mark.parametrize(
    ("name", "status"), [("SIGHUP", 129), ("SIGINT", 130), ("SIGTERM", 130), ("SIGQUIT", 131)]
)
def test_a_signal_leaves_the_terminal_as_it_was(name, status):
    import termios

    with Session() as session:
        session.expect("Move 0")
        session.process.send_signal(signal.Signals[name])
        assert session.status() == status
        modes = dict(re.findall(rb"\x1b\[\?(\d+)([hl])", session.output))
        assert {mode for mode, state in modes.items() if state == b"h"} == {b"7", b"25"}
        assert termios.tcgetattr(session.terminal)[3] & termios.ECHO
