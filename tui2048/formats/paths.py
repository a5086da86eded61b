"""Files' names as terminals and file managers write them when files are dropped or copied."""

import contextlib
import os
import platform
import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from urllib.parse import unquote_to_bytes

from tui2048.formats.positions import looks_like_position

_MAX_LENGTH = 1_000_000
_NUMBERED = re.compile(r"(.+)#([0-9]{1,9})", re.DOTALL)
_ROOT = r"""(?:file:[/\\]|~?/[^\s/]|~\\|[a-z]:[/\\]|\\\\\w)"""
"""How a full path or an address starts."""
_ADDRESS = re.compile(r"file:(?://([^/]*))?(/.*)", re.IGNORECASE | re.DOTALL)
_DRIVE_ON_POSIX = "/mnt/{}/"
"""Where WSL mounts a Windows drive."""
_LIST_HEADING = re.compile(r"#.*|x-special/\S+|copy|cut")
"""Lines that file managers put above a list of addresses."""
_QUOTED_WORD = re.compile(r""""([^"]+)"|'((?:[^']|'')+)'|[“‘<]([^”’>]+)[”’>]|([^\s,]\S*)""")
# Windows puts these invisible marks around a path that is copied from a file's properties.
_DIRECTION_MARKS = re.compile("[\u200e\u202a\u202c\ufeff]")


def file_and_number(name: str) -> tuple[str, int | None]:
    """`games.txt#2` stands for that file's second game, unless a file has that very name."""
    numbered = _NUMBERED.fullmatch(name)
    if numbered and not os.path.lexists(name) and os.path.lexists(numbered[1]):
        return numbered[1], int(numbered[2])
    return name, None


def exists(name: str) -> bool:
    return os.path.lexists(file_and_number(name)[0])


def paths_in(text: str) -> list[str]:
    """The files and folders that a text names, or none if it is not made of paths.

    The reading in which all exist wins, or else the one in which most do. Only a full path can
    be a missing one, since a replay or a position is no file either.
    """
    if exists(text):
        return [text.rstrip() if os.name == "nt" else text]  # Windows ignores spaces at the end.
    best: list[str] = []
    for words in _readings(text) if len(text) <= _MAX_LENGTH else ():
        paths = _as_paths(words)
        if paths and all(map(exists, paths)):
            return paths
        if not best or sum(map(exists, paths)) > sum(map(exists, best)):
            best = paths
    return [] if looks_like_position(text) else best


def _as_paths(words: Iterable[str]) -> list[str]:
    """The words as paths, or none if one is neither a file's name nor a full path."""
    paths = []
    with contextlib.suppress(ValueError):  # A quote is left open, or a name holds NUL.
        for word in words:
            paths.append(_local_path(word))
            if not (exists(paths[-1]) or re.match(_ROOT, word, re.IGNORECASE)):
                return []
        # The / and . of a position are not meant as folders.
        return [] if paths[1:] and not all(path.strip("./") for path in paths) else paths
    return []


def _readings(text: str) -> Iterator[Iterable[str]]:
    """Each way in which the text may divide into names."""
    lines = [line.strip() for line in _DIRECTION_MARKS.sub("", text).splitlines()]
    lines = [line for line in lines if line and (not _LIST_HEADING.fullmatch(line) or exists(line))]
    yield lines
    text = "\n".join(lines)
    yield re.split(rf"(?<![\\\s])\s+(?={_ROOT})", text, flags=re.IGNORECASE)
    as_in_a_shell = shlex.shlex(text, posix=True)
    as_in_a_shell.whitespace_split, as_in_a_shell.commenters = True, ""
    yield as_in_a_shell
    # On Windows a backslash escapes nothing. PowerShell doubles a quote, and puts & before a file.
    words = _QUOTED_WORD.finditer(re.sub(r"(?<!\S)& (?=['\"])", "", text))
    yield (word[1] or word[3] or word[4] or word[2].replace("''", "'") for word in words)


def without_address(name: str) -> str:
    """The path in a file:// address. Any other name stays as it is."""
    if not (address := _ADDRESS.fullmatch(name)):
        return name
    host, path = address[1] or "localhost", unquote_to_bytes(os.fsencode(address[2]))
    name = path.decode(sys.getfilesystemencoding(), "surrogateescape")
    if re.fullmatch("[A-Za-z]:", host):
        return host + name
    if re.match("/[A-Za-z]:", name):
        return name[1:]
    is_here = host.lower() in ("localhost", platform.node().lower())
    return name if is_here else f"//{host}{name}"


def _local_path(word: str) -> str:
    """The spelling of a name that this system can open, or failing that the plainest."""
    path = os.path.expanduser(without_address(word))  # noqa: PTH111
    return next(filter(exists, [word, path, *_across_systems(path)]), path)


def _across_systems(path: str) -> Iterator[str]:
    """A Windows path as WSL knows it, and one of WSL, Cygwin or Git Bash as Windows does."""
    path = path.replace("\\", "/")
    if drive := re.match("([A-Za-z]):/", path):
        yield _DRIVE_ON_POSIX.format(drive[1].lower()) + path[drive.end() :]
    elif share := re.match(r"//wsl(?:\$|\.localhost)/[^/]+(?=/)", path, re.IGNORECASE):
        yield path[share.end() :]
    elif drive := re.match("(?:/mnt|/cygdrive)?/([a-z])/", path):
        yield f"{drive[1]}:/{path[drive.end() :]}"
