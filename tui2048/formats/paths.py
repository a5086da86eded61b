"""Files' names as terminals and file managers write them when files are dropped or copied."""

import contextlib
import os
import platform
import re
import shlex
import sys
from collections.abc import Iterator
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
        return [text]
    best: list[str] = []
    for words in _readings(text) if len(text) <= _MAX_LENGTH else ():
        paths = list(map(_local_path, words))
        missing = [word for word, path in zip(words, paths, strict=True) if not exists(path)]
        if not all(any(map(str.isalnum, word)) for word in words) and len(words) > 1:
            continue  # The / and . of a position are not meant as folders.
        if words and not missing:
            return paths
        are_full = all(re.match(_ROOT, word, re.IGNORECASE) for word in missing)
        if are_full and (not best or sum(map(exists, paths)) > sum(map(exists, best))):
            best = paths
    return [] if looks_like_position(text) else best


def _readings(text: str) -> Iterator[list[str]]:
    """Each way in which the text may divide into names."""
    text = _DIRECTION_MARKS.sub("", text).strip()
    yield [text]
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line and not _LIST_HEADING.fullmatch(line)]
    yield lines
    text = "\n".join(lines)
    yield re.split(rf"(?<!\\)\s+(?={_ROOT})", text, flags=re.IGNORECASE)
    with contextlib.suppress(ValueError):
        yield shlex.split(text)
    # As on Windows, where a backslash escapes nothing and PowerShell puts & before a dropped file.
    words = _QUOTED_WORD.findall(re.sub(r"(?<!\S)& (?=['\"])", "", text))
    yield [
        double or single.replace("''", "'") or other or bare
        for double, single, other, bare in words
    ]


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
    path = os.path.expanduser(without_address(word)) if "\0" not in word else word  # noqa: PTH111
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
