import os
import shlex

import pytest

from tui2048.formats import paths
from tui2048.formats.paths import paths_in, without_address

posix_only = pytest.mark.skipif(os.name == "nt", reason="a backslash is part of a Windows path")


@pytest.fixture
def files(tmp_path):
    made = [tmp_path / "Ann's games (1)" / "é 100%25 & #2.vrs", tmp_path / "plain.vrs"]
    for path in made:
        path.parent.mkdir(exist_ok=True)
        path.touch()
    return made


def escaped(path):
    return "".join(f"\\{char}" if char in " '()&#" else char for char in str(path))


FORMS = {
    "plain": str,
    "address": lambda path: path.as_uri(),
    "localhost": lambda path: path.as_uri().replace("//", "//localhost", 1),
    "one slash": lambda path: path.as_uri().replace("//", "", 1),
    "quoted address": lambda path: f"'{path.as_uri()}'",
    "bracketed address": lambda path: f"<{path.as_uri()}>",
    "single quotes": lambda path: shlex.quote(str(path)),
    "double quotes": lambda path: f'"{path}"',
    "curly quotes": lambda path: f"“{path}”",
    "escaped": pytest.param(escaped, marks=posix_only),
    "PowerShell": lambda path: "& '{}'".format(str(path).replace("'", "''")),
    "properties": lambda path: f"\u202a{path}",
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("separator", [" ", "\n", "\r\n", "\r"])
def test_every_form_of_one_dropped_file_and_of_several(files, form, separator):
    def found(text):
        return list(map(os.path.normpath, paths_in(text)))

    assert found(form(files[0]) + separator) == [str(files[0])]
    assert found(separator.join(map(form, files))) == list(map(str, files))


def test_a_file_managers_clipboard(files):
    text = f"x-special/nautilus-clipboard\ncopy\n{files[1].as_uri()}\n"
    assert list(map(os.path.normpath, paths_in(text))) == [str(files[1])]


def test_relative_names_and_the_home_folder(files, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert paths_in(" plain.vrs 'plain.vrs#2'") == ["plain.vrs", "plain.vrs#2"]
    assert list(map(os.path.normpath, paths_in("~/plain.vrs"))) == [str(files[1])]


@posix_only
@pytest.mark.parametrize(
    "text",
    [
        r"C:\my games\a.vrs",
        r'"C:\my games\a.vrs"',
        r"& 'C:\my games\a.vrs'",
        "file:///C:/my%20games/a.vrs",
        "file:///c%3A/my%20games/a.vrs",
        r"\\wsl.localhost\Debian{}\c\my games\a.vrs",
        r"\\wsl$\Debian{}\c\my games\a.vrs",
    ],
)
def test_a_file_dropped_from_windows_into_wsl(text, tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "_DRIVE_ON_POSIX", f"{tmp_path}/{{}}/")
    path = tmp_path / "c" / "my games" / "a.vrs"
    path.parent.mkdir(parents=True)
    path.touch()
    text = text.format(str(tmp_path).replace("/", "\\"))
    assert paths_in(text) == [str(path)]
    assert paths_in(f"{text} {text}") == [str(path)] * 2


@pytest.mark.parametrize(
    ("address", "path"),
    [("file://C:/a%20b", "C:/a b"), ("file://nas/a%20b", "//nas/a b"), ("a%20b", "a%20b")],
)
def test_the_path_in_an_address(address, path):
    assert without_address(address) == path


def test_a_missing_file_is_named_plainly_beside_the_others(files, tmp_path):
    wanted = [files[0], tmp_path / "no such.vrs"]
    found = paths_in(" ".join(path.as_uri() for path in wanted))
    assert list(map(os.path.normpath, found)) == list(map(str, wanted))


@pytest.mark.parametrize(
    "text",
    ["", " \n", "2 4 / . 8", ". . / . .", "/2,4/0,8/", "3x3-1_¾ü0¾ûg", "it's", "a\0b", "x" * 9999],
    ids=lambda text: ascii(text[:12]),
)
def test_other_text_names_no_file(text):
    assert paths_in(text) == []
